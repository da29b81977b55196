"""Check that an entry's age groups cover every age once, and that its counts are counts."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .ages import Age
from .dataset import MIGRATION, Log
from .entries import Entry
from .errors import InputError, quoted
from .sheet import Array

NO_END = 10_000
OLDEST_SINGLE_AGES = 70
LOWEST_UNMARKED_OPEN_AGE = 85


@dataclass(slots=True, eq=False)
class Series:
    """Checked counts. `ages` are lower bounds. Dates are decimal years, NaN where unknown.

    `years` is the time that the counts cover; None until it is known whether they are per year.
    """

    entry: Entry
    ages: Array
    counts: Array
    unknown: float
    may_extend: bool
    start: float = np.nan
    end: float = np.nan
    years: float | None = 1.0


class _Fault(Exception):
    """Something wrong with the age labels, at the label in this position."""

    def __init__(self, position: int, text: str, missing: int | None = None):
        self.position, self.text, self.missing = position, text, missing


@dataclass(frozen=True, eq=False)
class _Plan:
    """How to read one list of labels. A position of -1 in `take` is an absent row, so zero."""

    ages: Array
    take: Array
    unknown: list[int]
    totals: list[int]
    subtotals: list[tuple[int, list[int]]]
    may_extend: bool
    notes: list[str]


def checked(entry: Entry, log: Log) -> Series | None:
    """None if the entry holds no counts at all."""
    counts, origin = entry.counts, entry.origin
    if entry.problem:
        raise InputError(entry.problem)
    empty: tuple[int, ...] = ()
    if not (counts.min() >= 0 and counts.max() < np.inf):
        _check_cells(entry)
        empty = tuple(np.flatnonzero(np.isnan(counts)).tolist())
        if len(empty) == len(counts):
            return None
    try:
        plan = _plan(entry.ages, empty)
    except _Fault as fault:
        blank = [
            i
            for i in empty
            if (age := entry.ages[i])
            and age.low == fault.missing
            and age.kind not in ("total", "unknown")
        ]
        if blank:
            raise InputError(f"{origin.place(blank[0])}: the count is missing.") from None
        label = quoted(origin.layout.sheet.cells[origin.age_cell(fault.position)])
        raise InputError(
            f"{origin.age_place(fault.position)}: {fault.text.format(label)}"
        ) from None

    for position, parts in plan.subtotals:
        if not _adds_up(counts[position], counts[parts]):
            label = quoted(origin.layout.sheet.cells[origin.age_cell(position)])
            raise InputError(
                f"{origin.place(position)}: the age group {label} overlaps other groups, "
                "and is not their sum."
            )
    values = np.append(counts, 0.0)[plan.take]
    unknown = float(counts[plan.unknown].sum()) if plan.unknown else 0.0
    for position in plan.totals:
        stated = counts[position]
        if not (_adds_up(stated, np.append(values, unknown)) or _adds_up(stated, values)):
            log.warn(
                f"{origin.place(position)}: the stated total is {stated:,.12g}, but the age groups "
                f"add up to {values.sum() + unknown:,.12g}.",
                "totals that do not add up",
            )
        else:
            log.note(
                "Stated totals that match the sums of the age groups were checked and set aside."
            )
    for note in plan.notes:
        log.note(f"{origin.layout.sheet.title}: {note}", "notes on age groups")
    return Series(entry, plan.ages, values, unknown, plan.may_extend)


def _adds_up(stated: float, parts: Array) -> bool:
    """Equal, but for rounding: whole counts add up exactly, unless they were rounded estimates."""
    whole = bool((parts == np.round(parts)).all())
    slack = min(len(parts) / 2, 1e-3 * stated) if whole else 1e-3 * abs(stated)
    return bool(abs(stated - parts.sum()) <= max(slack, 1e-9))


def _check_cells(entry: Entry) -> None:
    counts, origin = entry.counts, entry.origin
    for position in np.flatnonzero(np.isinf(counts))[:1]:
        raise InputError(
            f"{origin.place(position)}: {quoted(origin.cell(position))} is not a number that can "
            "be a count."
        )
    for position in np.flatnonzero(counts < 0)[:1] if entry.series != MIGRATION else ():
        raise InputError(
            f"{origin.place(position)}: the count {quoted(origin.cell(position))} is negative."
        )


@lru_cache(maxsize=512)
def _plan(ages: tuple[Age | None, ...], empty: tuple[int, ...]) -> _Plan:
    groups: dict[int, Age] = {}
    aside: dict[str, list[int]] = {"unknown": [], "total": []}
    first_seen: dict[Age, int] = {}
    for position, age in enumerate(ages):
        if age is None:
            if position not in empty:
                raise _Fault(position, "{} is not an age group. Write it like 5-9 or 80+.")
        elif age.kind in aside:
            aside[age.kind] += [] if position in empty else [position]
        elif first_seen.setdefault(age._replace(was_date=False), position) != position:
            raise _Fault(
                position,
                "the age group {} is repeated. If it belongs to another area, sex or year, a "
                "column must say so.",
            )
        else:
            groups[position] = age
    if len([position for position in groups if position not in empty]) < 2:
        raise _Fault(0, "there are fewer than two age groups with counts.")

    spans = _spans(groups)
    blank = {spans.pop(position) for position in empty if position in spans}
    subtotals = _drop_subtotals(spans)
    notes = ["age groups that are sums of others were checked and set aside."] if subtotals else []
    bounds, take = _in_order(spans, notes)
    last = take[-1]
    singles = len(bounds) > 2 and bounds[-1] - bounds[-2] == 1
    if spans[last][1] != NO_END:
        if not singles and (
            bounds[-1] < LOWEST_UNMARKED_OPEN_AGE or any(end == NO_END for _, end in blank)
        ):
            raise _Fault(
                last,
                "the table ends with the closed group {}, so the oldest ages are missing. "
                f"If this group holds them, write it as {bounds[-1]}+.",
                spans[last][1],
            )
        notes.append("the last age group was read as open-ended.")
    if bounds[0] > 0:
        if any(low < bounds[0] for low, _ in blank):
            raise _Fault(take[0], "the ages below {} have no counts.", 0)
        notes.append(f"the counts start at age {bounds[0]}.")
    may_extend = singles and groups[last].kind != "open"
    return _Plan(
        np.array(bounds, dtype=float),
        np.array(take),
        aside["unknown"],
        aside["total"],
        subtotals,
        may_extend,
        notes,
    )


def _spans(groups: dict[int, Age]) -> dict[int, tuple[int, int]]:
    """Each group's bounds. A bare age is a single year among ranges, else it runs to the next."""
    bare = sorted(age.low for age in groups.values() if age.kind == "bare")
    lows = sorted({age.low for age in groups.values()})
    following = dict(zip(lows, [*lows[1:], NO_END], strict=True))
    steps = np.diff(bare)
    singles = len(bare) > 3 and (steps == 1).mean() > 0.5
    among_ranges = sum(age.kind == "closed" for age in groups.values()) > len(bare)
    spans = {}
    for position, age in groups.items():
        if age.kind != "bare":
            end = age.high if age.kind == "closed" else NO_END
        elif singles or among_ranges:
            is_last = age.low == lows[-1] and not any(a.kind == "open" for a in groups.values())
            end = NO_END if is_last else age.low + 1
        else:
            end = following[age.low]
        spans[position] = age.low, end
    if not (singles or among_ranges):
        _check_bare_widths({p: span for p, span in spans.items() if groups[p].kind == "bare"})
    return spans


def _check_bare_widths(spans: dict[int, tuple[int, int]]) -> None:
    """With lower bounds alone, a missing row looks like one wide group among narrow ones."""
    closed = sorted((low, end - low, p) for p, (low, end) in spans.items() if end != NO_END)
    widths = [width for _, width, _ in closed]
    for index, (low, width, position) in enumerate(closed):
        others = widths[index + 1 :] or widths[-2:-1]
        usual = min(others, default=width)
        if width > usual >= 5 or (usual == 1 < width and low >= 5):
            raise _Fault(
                position, f"the age group that starts at {low + usual} is missing after {{}}."
            )


def _drop_subtotals(spans: dict[int, tuple[int, int]]) -> list[tuple[int, list[int]]]:
    """Remove each group that narrower ones tile exactly, and say which those are."""
    by_start: dict[int, list[int]] = {}
    for position in sorted(spans, key=lambda position: -spans[position][1]):
        by_start.setdefault(spans[position][0], []).append(position)
    subtotals = []
    for position, (low, end) in spans.items():
        parts: list[int] = []
        while low < end:
            inside = [p for p in by_start.get(low, ()) if p != position and spans[p][1] <= end]
            if not inside:
                break
            parts.append(inside[0])
            low = spans[inside[0]][1]
        if low == end and len(parts) > 1:
            subtotals.append((position, parts))
    for position, _ in subtotals:
        del spans[position]
    return subtotals


def _in_order(spans: dict[int, tuple[int, int]], notes: list[str]) -> tuple[list[int], list[int]]:
    bounds: list[int] = []
    take: list[int] = []
    reached = None
    for position in sorted(spans, key=spans.__getitem__):
        low, end = spans[position]
        if reached is not None and low < reached:
            raise _Fault(
                position, f"the age group {{}} overlaps the one that starts at {bounds[-1]}."
            )
        if reached is not None and low > reached:
            if reached - bounds[-1] > 1 or reached < OLDEST_SINGLE_AGES:
                missing = Age("closed", reached, low).label
                raise _Fault(
                    position,
                    f"there is a gap before {{}}: the ages {missing} are missing.",
                    reached,
                )
            bounds += range(reached, low)
            take += [-1] * (low - reached)
            notes.append("absent rows at the oldest single ages were read as zeros.")
        bounds.append(low)
        take.append(position)
        reached = end
    return bounds, take


def extend_single_ages(everything: list[Series], log: Log) -> None:
    """Single ages that just stop had no more to count, so fill them to the oldest age of any."""
    oldest: dict[str | None, float] = {}
    for series in everything:
        kind = series.entry.series
        oldest[kind] = max(oldest.get(kind, 0.0), series.ages[-1])
    for series in everything:
        absent = np.arange(series.ages[-1], oldest[series.entry.series]) + 1
        if series.may_extend and len(absent) and absent[0] > OLDEST_SINGLE_AGES:
            series.ages = np.append(series.ages, absent)
            series.counts = np.append(series.counts, np.zeros(len(absent)))
            log.note("Absent rows at the oldest single ages were read as zeros.")
