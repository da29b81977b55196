"""The rows under a header: which hold counts, and the labels that go with each."""

import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .ages import Age, age_from_serial, parse_age
from .columns import Column
from .dataset import Log
from .dates import DATE_IN_TEXT
from .errors import InputError, quoted
from .layout import Layout, names_age
from .numbers import is_blank, looks_numeric
from .sheet import Array, column_letter, text_of
from .words import REMARK, series_in, sex_in, sex_of_label, sexes_of, unexplained, words_of

Label = tuple[Column, str, Array]
"""A label column, its name, and its text in each row of counts."""


@dataclass(frozen=True, eq=False)
class Body:
    """`ages` has an `Age`, or None, for each of `rows`. `headings` are lines that head no block."""

    rows: Array
    ages: Array
    labels: list[Label]
    headings: list[str]


def read_body(layout: Layout, counts: list[Column], labels: list[Column], log: Log) -> Body:
    cells = layout.sheet.cells[layout.first_row :]
    ages = np.full(len(cells), None)
    if layout.age_column is not None:
        ages = _ages(cells[:, layout.age_column], layout.sheet.title, log)
    is_data, headings = _sort_rows(layout, [column.index for column in counts], ages)
    data_at = np.flatnonzero(is_data)
    if not len(data_at):
        raise InputError(f"{layout.sheet.title} has no counts under its header.")

    found = []
    for column in labels:
        name, texts = _unique_name(layout, column, labels), cells[is_data, column.index]
        if (texts == "").any():
            log.note(f"{layout.sheet.title}: empty cells of {quoted(name)} repeat the one above.")
        found.append((column, name, _label_texts(texts, column.role)))
    section = _sections(layout, headings, data_at, ages[is_data])
    loose = [] if section else [text for at, text in headings.items() if at < data_at[0]]
    return Body(layout.first_row + data_at, ages[is_data], found + section, loose)


def _sort_rows(layout: Layout, indices: list[int], ages: Array) -> tuple[Array, dict[int, str]]:
    """Which rows hold counts, and the text of those that are headings.

    A row with counts but no readable age stays in, so that it is refused and not dropped.
    """
    cells = layout.sheet.cells[layout.first_row :]
    is_data = np.array([age is not None and age.kind != "total" for age in ages], dtype=bool)
    headings = {}
    for at in np.flatnonzero(~is_data & (cells != "").any(axis=1)).tolist():
        row = cells[at]
        is_data[at] = _holds_counts(layout, layout.first_row + at, indices)
        if not is_data[at] and (row != "").sum() == 1:
            headings[at] = text_of(row[row != ""][0])
        elif is_data[at] and ages[at] is None and layout.age_column is not None:
            label = text_of(row[layout.age_column])
            words = words_of(label)
            if sex_in(words) and not unexplained(words):
                headings[at], ages[at] = label, parse_age("total")
            elif REMARK.search(words) or Age("total") in map(parse_age, row):
                is_data[at] = False
    if len(cells) and _is_column_numbering(cells[0]):
        is_data[0] = False
    return is_data, headings


def _ages(cells: Array, title: str, log: Log) -> Array:
    codes, distinct = pd.factorize(cells)
    ages = np.full(len(distinct), None)
    for index, cell in enumerate(distinct):
        ages[index] = age = parse_age(cell) or age_from_serial(cell)
        if age and age.was_date:
            log.note(f"{title}: the date {quoted(cell)} was read as the age group {age.label}.")
    return ages[codes]


def _holds_counts(layout: Layout, row: int, indices: list[int]) -> bool:
    cells = layout.sheet.cells
    if layout.age_column is not None and names_age(cells[row, layout.age_column]):
        repeats = any((cells[row] == cells[header]).all() for header in layout.header_rows)
        if (
            not repeats
            and (cells[row, indices] != "").any()
            and not REMARK.search(words_of(cells[row, layout.age_column]))
        ):
            raise InputError(
                f"{layout.sheet.title}, row {row + 1}: a second table starts here, with another "
                "header. Put each table on a sheet or in a file of its own."
            )
        return False
    if any((cells[row] == cells[header]).all() for header in layout.header_rows):
        return False
    return any(looks_numeric(cell) and not is_blank(cell) for cell in cells[row, indices])


def _is_column_numbering(row: Array) -> bool:
    """Yearbooks number their columns under the header: 1, 2, 3."""
    numbers = [text_of(cell).strip("()") for cell in row if cell != ""]
    return len(numbers) > 2 and numbers == [str(n + 1) for n in range(len(numbers))]


def _unique_name(layout: Layout, column: Column, labels: list[Column]) -> str:
    name = layout.name(column.index) or "area"
    twins = [other for other in labels if (layout.name(other.index) or "area") == name]
    return name if twins[0] is column else f"{name} {column_letter(column.index)}"


def _label_texts(cells: Array, role: str) -> Array:
    """As text, with AZUAY and Azuay, or f and Female, in the spelling that came first.

    A merged cell, or a name written once for its block, holds until the next one.
    """
    codes, distinct = pd.factorize(cells)
    texts = [text_of(cell) for cell in distinct]
    meanings = [unicodedata.normalize("NFKC", text).casefold() for text in texts]
    if role == "sex":
        meanings = [code or text for code, text in zip(sexes_of(texts), meanings, strict=True)]
    first: dict[str, str] = {}
    spelled = np.array(list(map(first.setdefault, meanings, texts)), dtype=object)[codes]
    return spelled[np.maximum.accumulate(np.where(spelled != "", np.arange(len(spelled)), 0))]


def _sections(layout: Layout, headings: dict[int, str], data_at: Array, ages: Array) -> list[Label]:
    """Blocks under headings such as "Males" and "Females", as one more label column."""
    starts = {int(np.searchsorted(data_at, at)): text for at, text in headings.items()}
    # A line such as "Continued" or "Adults" breaks a table without starting the ages again.
    seen: dict[Age | None, int] = {}
    for position, age in enumerate(ages[:500]):
        seen.setdefault(age, position)
    starts = {
        start: text
        for start, text in starts.items()
        if start == 0
        or (
            start < len(ages)
            and any(seen.get(age, start) < start for age in ages[start : start + 2])
        )
    }
    if not set(starts) - {0}:
        return []
    starts.setdefault(0, layout.titles[-1] if layout.titles else "Total")
    positions = sorted(starts)
    texts = [starts[position] for position in positions]
    if (
        all(series_in(words_of(text)) for text in texts)
        and len({series_in(words_of(t)) for t in texts}) > 1
    ):
        role = "series"
    elif all(map(sex_of_label, texts)):
        role = "sex"
    else:
        role = "date" if all(map(DATE_IN_TEXT.fullmatch, texts)) else "area"
    repeated = np.repeat(np.array(texts, dtype=object), np.diff([*positions, len(ages)]))
    return [(Column(layout.age_column or 0, role), "section", repeated)]
