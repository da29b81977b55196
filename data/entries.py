"""Cut a table into entries: one run of counts by age for each population, series and date."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from .ages import Age, parse_age
from .body import Body, read_body
from .columns import Column
from .dataset import CENSUS, COHORTS, Log, ReadOptions
from .dates import DATE_IN_TEXT, When, date_order, parse_when, period_between
from .errors import InputError, quoted
from .layout import Layout
from .numbers import read_counts
from .sheet import Array, Cell
from .words import RATE, labelled_sex, series_in, sexes_of, slot_in, words_of


@dataclass(frozen=True, eq=False)
class Origin:
    """Where an entry's counts stand in the sheet, for messages."""

    layout: Layout
    rows: Array
    columns: Array

    def _at(self, position: int) -> tuple[int, int]:
        row, column = divmod(position, len(self.columns))
        return int(self.rows[row]), int(self.columns[column])

    def place(self, position: int) -> str:
        return self.layout.place(*self._at(position))

    def cell(self, position: int) -> Cell:
        cell: Cell = self.layout.sheet.cells[self._at(position)]
        return cell

    def age_cell(self, position: int) -> tuple[int, int]:
        row, column = self._at(position)
        if self.layout.age_column is None:
            return self.layout.first_row - 1, column
        return row, self.layout.age_column

    def age_place(self, position: int) -> str:
        return self.layout.place(*self.age_cell(position))


@dataclass(slots=True, eq=False)
class Entry:
    """`counts` are NaN where a cell is empty and infinite where it is no number."""

    ids: dict[str, str]
    sex: tuple[str, str] | None
    series: str | None
    slot: int
    when: When | None
    ages: tuple[Age | None, ...]
    counts: Array
    origin: Origin
    problem: str = ""


@dataclass(eq=False)
class Table:
    """A sheet's entries. `context` is the text around them, nearest first."""

    layout: Layout
    entries: list[Entry]
    sex_column: str
    context: list[str]
    count_headers: list[tuple[str | None, str]]


def read_table(layout: Layout, columns: list[Column], options: ReadOptions, log: Log) -> Table:
    age_column = next((column.index for column in columns if column.role == "age"), None)
    layout = replace(layout, age_column=age_column)
    counts = [column for column in columns if column.role == "count"]
    labels = [column for column in columns if column.role not in ("count", "age")]
    body = read_body(layout, counts, labels, log)
    indices = np.array([column.index for column in counts])
    values, unreadable = read_counts(
        layout.sheet.cells[np.ix_(body.rows, indices)],
        options.decimal,
        lambda row, column: layout.place(body.rows[row], indices[column]),
        layout.sheet.title,
        log,
    )
    values[unreadable] = np.inf

    kinds: dict[Column, list[int]] = {}
    for position, column in enumerate(counts):
        kinds.setdefault(replace(column, index=0), []).append(position)
    describe = _Describer(layout, body, counts, options, log)
    entries = []
    for rows, texts in _row_groups(body):
        row_ages = tuple(body.ages[rows]) if age_column is not None else ()
        for kind, positions in kinds.items():
            ages = row_ages or tuple(
                parse_age(layout.headers[i][-1]) for i in indices[positions]
            ) * len(rows)
            if row_ages and len(positions) > 1:
                raise InputError(
                    f"{layout.place(layout.first_row - 1, indices[positions[1]])} repeats an "
                    "earlier column. Add a year, sex or area to each header."
                )
            origin = Origin(layout, body.rows[rows], indices[positions])
            entry = Entry({}, None, None, 0, None, ages, values[rows][:, positions].ravel(), origin)
            if describe.fill(entry, kind, texts):
                entries.append(entry)
    sex_column = next((layout.name(c.index) for c in labels if c.role == "sex"), "")
    context = [*body.headings, *reversed(layout.titles), layout.sheet.name, layout.sheet.file]
    headers = [(column.series, layout.name(column.index)) for column in counts]
    return Table(layout, entries, sex_column or "sex", list(filter(None, context)), headers)


def _row_groups(body: Body) -> Iterator[tuple[Array, list[str]]]:
    """Rows that agree in every label, in order of first appearance, and those labels."""
    group = np.zeros(len(body.rows), dtype=np.int64)
    for _, _, cells in body.labels:
        codes, texts = pd.factorize(cells)
        group = pd.factorize(group * len(texts) + codes)[0]
    order = np.argsort(group, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        yield rows, [cells[rows[0]] for _, _, cells in body.labels]


class _Describer:
    """Says whose counts an entry holds, from its row's labels and its column's header."""

    def __init__(
        self, layout: Layout, body: Body, counts: list[Column], options: ReadOptions, log: Log
    ):
        self.layout, self.labels, self.log = layout, body.labels, log

        def texts_of(role: str) -> list[str]:
            return [
                text for c, _, cells in body.labels if c.role == role for text in pd.unique(cells)
            ]

        sexes = texts_of("sex")
        self.sexes = dict(zip(sexes, sexes_of(sexes), strict=True))
        if {"1", "2"} & set(sexes):
            self.sexes |= {"1": "m", "2": "f"}
            log.note(f"{layout.sheet.title}: sex 1 was read as male and 2 as female.")
        dates = texts_of("date") + [column.when for column in counts]
        self.order = date_order(dates + texts_of("series"), options.date_order, log)
        self.has_decimal_years = any(re.fullmatch(r"\d{4}[.,]\d+", text) for text in dates)
        self.parse = cache(lambda text, is_census=False: parse_when(text, self.order, is_census))
        self.series_label = cache(_series_label)
        self.has_slots = any(column.slot for column in counts)

    def fill(self, entry: Entry, kind: Column, texts: list[str]) -> bool:
        """False for a row of something else, such as births."""
        entry.series, entry.slot, entry.sex, when = kind.series, kind.slot, kind.sex, kind.when
        dates: dict[tuple[str | None, int], dict[str, tuple[str, int]]] = {}
        for (column, name, _), text in zip(self.labels, texts, strict=True):
            if column.role == "area":
                entry.ids[name] = text
            elif column.role == "sex":
                entry.sex = self.sexes[text] or "", text
            elif column.role == "series":
                series, slot, sex, dated = self.series_label(text)
                if series is None:
                    self.log.note(f"Rows of {quoted(text)} were not used.", "unused rows")
                    return False
                entry.series, entry.slot = series, slot
                entry.sex, when = sex or entry.sex, dated or when
            else:
                dates.setdefault((column.series, column.slot), {})[column.role] = text, column.index
        if kind.area:
            entry.ids["group" if "area" in entry.ids else "area"] = kind.area
        if entry.series not in COHORTS:
            try:
                entry.when = (
                    self.parse(when, entry.series == CENSUS) if when else self._when(entry, dates)
                )
            except InputError as error:
                entry.problem = str(error)
        return True

    def _when(
        self, entry: Entry, dates: dict[tuple[str | None, int], dict[str, tuple[str, int]]]
    ) -> When | None:
        def text(slot: int) -> str:
            parts = dates.get((entry.series, slot)) or dates.get((None, slot))
            parts = parts or (dates.get((CENSUS, slot)) if entry.series is None else None)
            if not parts or "date" not in parts or not parts["date"][0]:
                return ""
            written, column = parts["date"]
            month, day = (
                parts.get(part, ("", 0))[0].removesuffix(".0") for part in ("month", "day")
            )
            if month and re.fullmatch(r"\d{4}(\.0)?", written):
                year, day = written[:4], day or "15"
                written = f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}"
            elif slot and self.has_decimal_years and len(written) == 4:
                written += ".0"
            if self.parse(written, entry.series == CENSUS) is None:
                place = self.layout.place(int(entry.origin.rows[0]), column)
                raise InputError(
                    f"{place}: {quoted(written)} is not a date. Write it like 1961-05-05."
                )
            return written

        if entry.series != CENSUS and not self.has_slots and text(1) and text(2):
            return period_between(text(1), text(2), self.order)
        written = text(entry.slot) or ("" if self.has_slots or entry.series != CENSUS else text(1))
        return self.parse(written, entry.series == CENSUS) if written else None


def _series_label(text: str) -> tuple[str | None, int, tuple[str, str] | None, str]:
    """What a label such as "Female population 1961" says: series, census, sex and date."""
    words = words_of(DATE_IN_TEXT.sub(" ", text))
    series = None if RATE.search(words) else series_in(words)
    slot = slot_in(words) if series == CENSUS else 0
    dated = DATE_IN_TEXT.search(text)
    return series, slot, labelled_sex(text), dated[0] if dated else ""
