"""Bring the entries of all sheets and files together, population by population."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePath

from .dataset import CENSUS, DEATHS, TIDY_COLUMNS, Log
from .dates import DATE_IN_TEXT, When, parse_when
from .entries import Entry, Table
from .errors import InputError, quoted
from .words import fold, labelled_sex, only_series_in, words_of


@dataclass(eq=False)
class Group:
    """One population's entries, or why it cannot be used."""

    ids: dict[str, str]
    sex_code: str
    entries: list[Entry] = field(default_factory=list)

    @property
    def name(self) -> str:
        return ", ".join(self.ids.values())


def join(tables: list[Table], log: Log) -> list[Group]:
    _name_series(tables, log)
    if len(tables) > 1:
        _fill_sex_from_context(tables, log)
        _tell_twins_apart(tables, log)
    sex_column = _settle_sex(tables, log)
    keys = _shared_ids(tables)
    # Spellings are matched loosely between files, but within one they tell areas apart.
    match = _loose_matcher(tables, keys) if len(tables) > 1 else str

    groups: dict[Hashable, Group] = {}
    sex_labels: dict[str, str] = {}
    for table in tables:
        for entry in table.entries:
            code, label = entry.sex or ("", "")
            key = (*(match(entry.ids[name]) for name in keys), code or label)
            group = groups.setdefault(key, Group({}, code))
            if group.entries and group.entries[-1].origin.layout is table.layout:
                _check_same_area(group, entry)
            group.ids = group.ids | {k: v for k, v in entry.ids.items() if k not in group.ids}
            if sex_column:
                group.ids[sex_column] = sex_labels.setdefault(code or label, label)
            group.entries.append(entry)
    names = list(dict.fromkeys(name for group in groups.values() for name in group.ids))
    names.sort(key=lambda name: name == sex_column)
    for group in groups.values():
        group.ids = {_free_name(name): group.ids.get(name, "") for name in names}
    return list(groups.values())


def _free_name(name: str) -> str:
    return f"{name} (label)" if name in TIDY_COLUMNS else name


def _check_same_area(group: Group, entry: Entry) -> None:
    earlier = group.entries[-1].ids
    if name := next(
        (name for name in entry.ids if fold(entry.ids[name]) != fold(earlier[name])), None
    ):
        raise InputError(
            f"{entry.origin.layout.sheet.title} is divided by {quoted(name)}, but another table is "
            "not. Give both the same columns for areas."
        )


def _name_series(tables: list[Table], log: Log) -> None:
    """Counts headed only "Total" or "Male" take their meaning from the title or the file's name."""
    unnamed = []
    for table in tables:
        entries = [entry for entry in table.entries if entry.series is None]
        named = {entry.series for entry in table.entries} - {None}
        if not entries:
            continue
        if named:
            series = CENSUS if CENSUS not in named else None
        else:
            series = next(filter(None, (only_series_in(words_of(t)) for t in table.context)), None)
        if series is None and named:
            table.entries = [entry for entry in table.entries if entry.series]
            log.note(f"{table.layout.sheet.title}: counts that name no series were not used.")
        elif series is None:
            unnamed.append(table)
        else:
            _assume_series(table, series, log)
    for table in unnamed:
        present = {entry.series for other in tables for entry in other.entries}
        labels = {(entry.ids.get("area"), entry.sex is None) for entry in table.entries}
        unlike_columns = len(table.count_headers) > 1 and len(labels) > 1
        if len(unnamed) > 1 or {CENSUS, DEATHS} <= present or unlike_columns:
            raise InputError(
                f"{table.layout.sheet.title}: the header does not say which counts are people and "
                "which are deaths. Name the columns Population and Deaths, or choose them by hand."
            )
        _assume_series(table, DEATHS if CENSUS in present else CENSUS, log)


def _assume_series(table: Table, series: str, log: Log) -> None:
    log.note(f"{table.layout.sheet.title}: counts that name no series were read as {series}.")
    for entry in table.entries:
        entry.series = entry.series or series


def _fill_sex_from_context(tables: list[Table], log: Log) -> None:
    for table in tables:
        # A lone letter names a sex on a sheet's tab, but not in the middle of a title.
        found = [(labelled_sex(text), text) for text in table.context]
        sex = next(
            (sex for sex, text in found if sex and (len(sex[1]) > 1 or len(text) == 1)), None
        )
        if sex and not any(entry.sex for entry in table.entries):
            log.note(
                f"{table.layout.sheet.title} was read as being for {quoted(sex[1])}.", "tables"
            )
            for entry in table.entries:
                entry.sex = sex


def _context_date(table: Table) -> When | None:
    for text in table.context:
        if len(found := set(DATE_IN_TEXT.findall(text))) == 1:
            return parse_when(found.pop(), "day-first")
    return None


def _twins(tables: list[Table]) -> list[Table]:
    """Tables that hold the same series of the same population and date as another."""
    kinds = [
        {(e.series, e.slot, e.when, e.sex and e.sex[0], *e.ids.values()) for e in table.entries}
        for table in tables
    ]
    times = Counter(kind for own in kinds for kind in own)
    return [t for t, own in zip(tables, kinds, strict=True) if any(times[k] > 1 for k in own)]


def _tell_twins_apart(tables: list[Table], log: Log) -> None:
    twins = _twins(tables)
    dates = [_context_date(table) for table in twins]
    if len(set(dates) - {None}) > 1:
        for table, date in zip(twins, dates, strict=True):
            if date and not any(entry.when for entry in table.entries):
                log.note(
                    f"{table.layout.sheet.title}: its date was taken from its title or name.",
                    "dated tables",
                )
                for entry in table.entries:
                    entry.when = date
        twins = _twins(tables)
    if len(twins) == 2 and all(e.series == CENSUS and not e.when for t in twins for e in t.entries):
        first, second = (table.layout.sheet.title for table in twins)
        log.note(f"{first} was read as the first census and {second} as the second.")
        for slot, table in enumerate(twins, start=1):
            for entry in table.entries:
                entry.slot = slot
    elif twins:
        log.note("Sheets or files that hold the same kind of counts were read as separate areas.")
        files = {table.layout.sheet.file for table in twins}
        by_sheet = len(files) < len(twins)
        for table in twins:
            sheet = table.layout.sheet
            for entry in table.entries:
                entry.ids["sheet" if by_sheet else "file"] = (
                    sheet.name if by_sheet else PurePath(sheet.file).stem
                )


def _settle_sex(tables: list[Table], log: Log) -> str:
    """The name of the sex column, once every entry has a sex; empty if none has."""
    sexes = {e.sex[0] or e.sex[1]: e.sex for table in tables for e in table.entries if e.sex}
    if not sexes:
        return ""
    name = next(table.sex_column for table in tables if any(e.sex for e in table.entries))
    for table in tables:
        if bare := [entry for entry in table.entries if not entry.sex]:
            sex = next(iter(sexes.values())) if len(sexes) == 1 else sexes.get("b")
            if sex is None:
                raise InputError(
                    f"{table.layout.sheet.title} does not say which sex its counts are for, "
                    "while the other counts are by sex. Add a column for sex."
                )
            log.note(f"{table.layout.sheet.title} names no sex; it was read as {quoted(sex[1])}.")
            for entry in bare:
                entry.sex = sex
    return name


def _shared_ids(tables: list[Table]) -> list[str]:
    """The area columns that all tables have, renamed as the first table names them."""

    def values(table: Table) -> dict[str, set[str]]:
        names = table.entries[0].ids if table.entries else {}
        return {name: {_loose(entry.ids[name]) for entry in table.entries} for name in names}

    tables = [table for table in tables if table.entries]
    if len(tables) < 2:
        return [name for table in tables for name in table.entries[0].ids]
    first = values(tables[0])
    shared = list(first)
    for table in tables[1:]:
        renamed: dict[str, str] = {}
        for name, own in values(table).items():
            free = [other for other in first if other not in renamed.values()]
            same_name = [other for other in free if words_of(other) == words_of(name)]
            same_values = [other for other in free if 2 * len(own & first[other]) > len(own)]
            renamed[name] = [*same_name, *same_values, name][0]
        for entry in table.entries:
            entry.ids = {renamed[name]: text for name, text in entry.ids.items()}
        shared = [name for name in shared if name in renamed.values()]
    return shared


def _loose(text: str) -> str:
    return text.lstrip("0") if text.isdigit() else fold(text)


def _loose_matcher(tables: list[Table], keys: list[str]) -> Callable[[str], str]:
    distinct: set[str] = set()
    for table in tables:
        for name in keys:
            texts = {entry.ids[name] for entry in table.entries}
            times = Counter(map(_loose, texts))
            distinct.update(text for text in texts if times[_loose(text)] > 1)
    return cache(lambda text: text if text in distinct else _loose(text))
