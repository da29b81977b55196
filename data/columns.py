"""Decide what each column of a table holds, from its header and its contents."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from . import words as vocabulary
from .ages import parse_age
from .dataset import CENSUS, COHORTS, DEATHS, MIGRATION, Log
from .dates import DATE_IN_TEXT, parse_when
from .errors import InputError, quoted
from .layout import Layout, names_age
from .numbers import is_blank, looks_numeric
from .sheet import Array, Cell, column_letter, text_of
from .words import labelled_sex, series_in, sex_in, sex_of_label, slot_in, unexplained, words_of

_SAMPLE = 400
_AREA = vocabulary.any_of(
    r"id|cod|code|codigo|area|region|regiao|provinc\w+|state|estado|uf|district|distrito|country"
    r"|pais|pays|municip\w+|departa\w+|departement|commune|name|nombre de|nome|nom|iso\w*"
)
_UPPER_BOUND = vocabulary.any_of(r"end|to|upper|max|hi|high|span|width|interval|n|hasta|fin|mid\w*")


@dataclass(frozen=True)
class Column:
    """A column's role and, for counts and dates, what its header says of them.

    `slot` is 1 or 2 for the first or second census. `sex` is a code and the label it came from.
    """

    index: int
    role: str
    series: str | None = None
    slot: int = 0
    sex: tuple[str, str] | None = None
    when: str = ""
    area: str = ""


# What a user may call a column: a label, and the column it makes.
ROLES: Mapping[str, tuple[str, Column]] = {
    "ignore": ("Not used", Column(0, "ignore")),
    "age": ("Age", Column(0, "age")),
    "population": ("Population", Column(0, "count", CENSUS)),
    "population1": ("Population, first census", Column(0, "count", CENSUS, 1)),
    "population2": ("Population, second census", Column(0, "count", CENSUS, 2)),
    "deaths": ("Deaths", Column(0, "count", DEATHS)),
    "migration": ("Net migrants", Column(0, "count", MIGRATION)),
    "area": ("Area", Column(0, "area")),
    "sex": ("Sex", Column(0, "sex")),
    "date": ("Year or date", Column(0, "date")),
    "date1": ("Date of the first census", Column(0, "date", slot=1)),
    "date2": ("Date of the second census", Column(0, "date", slot=2)),
    "series": ("Says what each row counts", Column(0, "series")),
    "count": ("Count", Column(0, "count")),
}


def role_name(column: Column) -> str:
    """The entry of `ROLES` nearest to a detected column."""
    plain = Column(0, column.role, column.series if column.role == "count" else None, column.slot)
    return next(
        (name for name, (_, role) in ROLES.items() if role == plain),
        "count" if column.role == "count" else "ignore",
    )


def classify(layout: Layout, by_hand: Mapping[str, str], log: Log) -> list[Column]:
    """The columns in use. `by_hand` gives roles, by header or letter, that override detection."""
    chosen = {_index(layout, key): _role(role) for key, role in by_hand.items()}
    for index, role in chosen.items():
        if role.role == "age":
            layout = replace(layout, age_column=index)
    body = layout.sheet.cells[layout.first_row :]
    if layout.age_column is not None:
        codes, labels = pd.factorize(body[:, layout.age_column])
        body = body[np.array([parse_age(label) is not None for label in labels], dtype=bool)[codes]]
    columns = []
    for index in range(body.shape[1]):
        if index in chosen:
            named = _count_column(layout, index)
            role = replace(chosen[index], index=index)
            columns.append(
                replace(role, sex=named.sex, when=named.when) if role.role == "count" else role
            )
        else:
            columns.append(_detect(layout, index, body))
    columns = _settle_counts(layout, columns, set(chosen))
    unused = [layout.name(c.index) for c in columns if c.role in ("ignore", "rate")]
    if unused := [quoted(name) for name in unused if name]:
        log.note(f"{layout.sheet.title}: not used: {', '.join(unused[:8])}.")
    return [column for column in columns if column.role not in ("ignore", "rate")]


def _index(layout: Layout, key: str) -> int:
    indices = range(len(layout.headers))
    for describe in (layout.name, column_letter):
        if matches := [index for index in indices if describe(index) == key]:
            return matches[0]
    raise InputError(f"{layout.sheet.title} has no column {quoted(key)}.")


def _role(name: str) -> Column:
    if name not in ROLES:
        raise InputError(f"{quoted(name)} is not a column role. Use {', '.join(ROLES)}.")
    return ROLES[name][1]


def _detect(layout: Layout, index: int, body: Array) -> Column:
    if index == layout.age_column:
        return Column(index, "age")
    cells = body[:, index]
    filled = cells[cells != ""]
    if not len(filled):
        return Column(index, "ignore")
    if layout.age_column is None and parse_age(layout.headers[index][-1]) is not None:
        return _count_column(layout, index)
    name = layout.name(index)
    header = words_of(DATE_IN_TEXT.sub(" ", name))
    sample = [cell for cell in filled[:: max(1, len(filled) // _SAMPLE)] if not is_blank(cell)]
    texts = list(dict.fromkeys(map(text_of, sample)))
    numeric = 2 * sum(map(looks_numeric, sample)) >= len(sample)

    if role := _label_role(header, texts, numeric):
        return Column(index, role)
    if column := _date_column(index, header, texts, numeric):
        return column
    if layout.age_column is None:
        return Column(index, "ignore" if vocabulary.REMARK.search(header) else "area")
    if names_age(name) and series_in(header) is None:
        _check_second_age_column(layout, index, header, body)
        return Column(index, "ignore")
    if numeric and (vocabulary.RATE.search(header) or "%" in name):
        return Column(
            index, "rate", series_in(header) or DEATHS * bool(re.search("mort|mx", header))
        )
    named_count = (
        series_in(header) or sex_in(header) or DATE_IN_TEXT.search(name) or "cohort" in header
    )
    if named_count and not _AREA.fullmatch(header.split(" ")[-1]) and (numeric or len(texts) > 8):
        return _count_column(layout, index)
    if vocabulary.REMARK.search(header):
        return Column(index, "ignore")
    if numeric and header and not unexplained(header):
        return _count_column(layout, index)
    if _names_areas(cells, body[:, layout.age_column], numeric and not _AREA.search(header)):
        return Column(index, "area")
    if numeric and not name and index > layout.age_column:
        row = layout.first_row + int(np.argmax(layout.sheet.cells[layout.first_row :, index] != ""))
        raise InputError(
            f"{layout.place(row, index)} has a number but no header. "
            "If commas mark thousands, the numbers need quotation marks."
        )
    return (
        _count_column(layout, index)
        if numeric and index > layout.age_column
        else Column(index, "ignore")
    )


def _label_role(header: str, texts: list[str], numeric: bool) -> str | None:
    headed_sex = vocabulary.SEX.search(header) and not sex_in(header) and not series_in(header)
    if headed_sex and (not numeric or len(texts) <= 4):
        return "sex"
    if numeric or len(texts) > 12:
        return None
    if all(map(sex_of_label, texts)) and any(sex_of_label(text) != "b" for text in texts):
        only_sex = not any(
            series_in(words_of(text)) or unexplained(words_of(text)) for text in texts
        )
        if only_sex and not _AREA.search(header):
            return "sex"
    named = sum(series_in(words_of(text)) is not None for text in texts)
    if 2 * named >= len(texts) and not _AREA.search(header):
        return "series"
    return None


def _date_column(index: int, header: str, texts: list[str], numeric: bool) -> Column | None:
    slot = slot_in(header)
    for part, pattern in (("month", vocabulary.MONTH), ("day", vocabulary.DAY)):
        if pattern.fullmatch(header.rstrip(" 12")):
            return Column(index, part, slot=slot)
    dated = [
        text for text in texts if parse_when(text, "day-first") or parse_when(text, "month-first")
    ]
    spelled = sum(bool(DATE_IN_TEXT.fullmatch(text)) or not looks_numeric(text) for text in dated)
    series = series_in(header)
    if vocabulary.DATE.search(header) or header in ("start", "end"):
        plainly = (
            series is None and not sex_in(header) and (not numeric or 2 * len(dated) >= len(texts))
        )
        is_date = plainly or spelled == len(texts) or (len(dated) == len(texts) <= 2)
        is_date &= not vocabulary.REMARK.search(header)
    else:
        is_date = spelled == len(texts) > 0 and (not numeric or not header)
    return Column(index, "date", series, slot) if is_date and texts else None


def _names_areas(cells: Array, ages: Array, could_be_counts: bool) -> bool:
    """An area's name recurs at every age, and does not follow from the age."""
    filled = cells != ""
    if not filled[0]:
        return False
    cells = cells[np.maximum.accumulate(np.where(filled, np.arange(len(cells)), 0))]
    codes, distinct = pd.factorize(cells)
    age_codes, distinct_ages = pd.factorize(ages)
    pairs = len(np.unique(codes * len(distinct_ages) + age_codes))
    if len(distinct) == 1:
        return True
    if pairs == len(distinct_ages):
        return False
    return pairs >= len(distinct) * (0.6 * len(distinct_ages) if could_be_counts else 3)


def _check_second_age_column(layout: Layout, index: int, header: str, body: Array) -> None:
    """A second table beside the first, with ages of its own, must not be read with the first's."""
    same_header = layout.name(index) == layout.name(layout.age_column or 0)
    if _UPPER_BOUND.search(header) or not (same_header or not unexplained(header)):
        return
    for first, second in body[:_SAMPLE, [layout.age_column or 0, index]]:
        one, other = parse_age(first), parse_age(second)
        if one and other and (one.low != other.low or {one.kind, other.kind} == {"open", "closed"}):
            raise InputError(
                f"{layout.place(layout.first_row - 1, index)} is a second column of ages that "
                "differs from the first. Put each table on a sheet of its own."
            )


def _count_column(layout: Layout, index: int) -> Column:
    cells: list[Cell] = layout.headers[index]
    parts = [text_of(cell) for cell in (cells[:-1] if layout.age_column is None else cells)]
    name = " ".join(parts)
    header = words_of(DATE_IN_TEXT.sub(" ", name))
    when = DATE_IN_TEXT.search(name)
    sex = next(filter(None, map(labelled_sex, reversed(parts))), None)
    series = series_in(header)
    slot = slot_in(header) if series in (CENSUS, None) else 0
    leftovers = [
        part if not series_in(words_of(part)) else unexplained(words_of(part))
        for part in parts
        if unexplained(words_of(part))
    ]
    return Column(index, "count", series, slot, sex, when[0] if when else "", " ".join(leftovers))


def _settle_counts(layout: Layout, columns: list[Column], by_hand: set[int]) -> list[Column]:
    """What only the count columns together can tell."""
    counts = [column for column in columns if column.role == "count"]
    if any(column.series for column in counts):
        counts = [c for c in counts if c.series or not c.area or c.index in by_hand]
    rate = next((c for c in columns if c.role == "rate" and c.series == DEATHS), None)
    if rate and not any(column.series == DEATHS for column in counts):
        raise InputError(
            f"{layout.place(layout.first_row - 1, rate.index)} holds rates. "
            "The methods need counts of deaths, not rates."
        )
    if not counts:
        raise InputError(f"{layout.sheet.title}: no column of people or deaths was found.")
    if any("cohort" in words_of(layout.name(c.index)) and c.series == DEATHS for c in counts):
        counts = _as_cohorts(layout, counts)
    counts = _with_sexes(counts)
    if layout.age_column is not None:
        kinds = Counter((c.series, c.slot, c.sex and c.sex[0], c.when) for c in counts)
        side_by_side = max(kinds.values()) > 1
    else:
        side_by_side = len({column.area for column in counts}) > 1
    settled = {
        c.index: replace(c, area=(c.area or "Total") if side_by_side else "") for c in counts
    }
    return [
        settled.get(c.index, Column(c.index, "ignore") if c.role == "count" else c) for c in columns
    ]


def _as_cohorts(layout: Layout, counts: list[Column]) -> list[Column]:
    people = [column for column in counts if column.series != DEATHS]
    if len(people) != 2 or len(counts) != 3:
        raise InputError(
            f"{layout.sheet.title}: a cohort table needs three columns of counts: "
            "the cohort at each census, and its deaths."
        )
    people.sort(key=lambda column: (column.slot, column.when))
    ordered = [*people, next(column for column in counts if column.series == DEATHS)]
    return [Column(c.index, "count", series) for c, series in zip(ordered, COHORTS, strict=True)]


def _with_sexes(counts: list[Column]) -> list[Column]:
    """Beside columns for each sex, a column that names none is for both."""
    labels = [column.sex[1] for column in counts if column.sex]
    codes = dict(zip(labels, vocabulary.sexes_of(labels), strict=True))
    if len(set(codes.values())) < 2:
        return counts
    return [
        replace(c, sex=(codes[c.sex[1]] or c.sex[0], c.sex[1]) if c.sex else ("b", "Total"))
        for c in counts
    ]
