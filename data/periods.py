"""Date each census, and keep the deaths and migrants of the right period."""

import math
from dataclasses import dataclass

import numpy as np

from .age_groups import Series
from .dataset import CENSUS, FLOWS, Log, ReadOptions
from .dates import When, date_order, period_between, required_when, show_date
from .errors import InputError, Question

DAY = 1 / 365
MOST_PAIRS_OFFERED = 10


@dataclass(frozen=True)
class Given:
    """The dates that the user gave."""

    censuses: tuple[When, ...]
    period: When | None
    per_year: bool

    @classmethod
    def of(cls, options: ReadOptions, log: Log) -> "Given":
        texts = [*options.census_dates, *(options.deaths_period or ())]
        order = date_order(texts, options.date_order, log)
        censuses = sorted(required_when(text, order) for text in options.census_dates)
        if len(censuses) > 2:
            raise InputError("Give one or two census dates: the methods take two censuses at most.")
        period = period_between(*options.deaths_period, order) if options.deaths_period else None
        return cls(tuple(censuses), period, options.deaths == "annual")


def dated(everything: list[Series], given: Given, log: Log) -> list[Series]:
    """One population's series with their dates set, less those of other years."""
    censuses = _censuses([s for s in everything if s.entry.series == CENSUS], given, log)
    kept = censuses + [s for s in everything if s.entry.series not in (CENSUS, *FLOWS)]
    for kind in FLOWS:
        if flows := [series for series in everything if series.entry.series == kind]:
            kept += _flows(flows, [census.start for census in censuses], given, log)
    return kept


def _moment(when: When | None) -> float:
    return math.nan if when is None else (when.start + when.end) / 2


def _censuses(censuses: list[Series], given: Given, log: Log) -> list[Series]:
    whens = [census.entry.when for census in censuses]
    if len(censuses) > 1 and len({(c.entry.slot, c.entry.when) for c in censuses}) < len(censuses):
        raise InputError(f"{censuses[-1].entry.origin.place(0)}: this census is given twice.")
    all_dated = None not in whens
    censuses = sorted(
        censuses, key=lambda c: (c.entry.slot, _moment(c.entry.when) if all_dated else 0)
    )
    if given.censuses and censuses:
        censuses = _picked(censuses, given.censuses, all_dated, log)
        # A bare year only picks the census; the file's own date is the more exact.
        dates = [
            census.entry.when
            if date.whole_years and _moment(census.entry.when) // 1 == date.start
            else date
            for census, date in zip(censuses, given.censuses, strict=True)
        ]
    else:
        dates = [census.entry.when for census in censuses]
        _check_dated(dates)
    for census, date in zip(censuses, dates, strict=True):
        census.start = census.end = _moment(date)
        if date and date.whole_years:
            log.note("A census known only by its year was dated at the middle of that year.")
    if len(censuses) == 2 and censuses[1].start - censuses[0].start < 0.5:
        raise InputError(
            f"The second census ({show_date(censuses[1].start)}) must come at least half a year "
            f"after the first ({show_date(censuses[0].start)})."
        )
    return censuses


def _check_dated(dates: list[When | None]) -> None:
    if len(dates) > 1 and None in dates:
        raise Question(
            "There are two censuses, but not a date for each. When were they taken?", "census_dates"
        )
    if len(dates) > 2:
        known = [date for date in dates if date]
        texts = [str(int(d.start)) if d.whole_years else show_date(d.start) for d in known]
        pairs = (
            list(zip(texts, texts[1:], strict=False)) if len(texts) <= MOST_PAIRS_OFFERED else []
        )
        listed = ", ".join(texts) if pairs else f"{texts[0]} to {texts[-1]}"
        raise Question(
            f"There are {len(dates)} censuses ({listed}). Which two should be used?",
            "census_dates",
            {f"{first} and {second}": (first, second) for first, second in pairs},
        )


def _picked(
    censuses: list[Series], dates: tuple[When, ...], all_dated: bool, log: Log
) -> list[Series]:
    if len(censuses) < len(dates):
        raise InputError("Two census dates were given, but there is only one census.")
    if len(censuses) == len(dates):
        for census, date in zip(censuses, dates, strict=True):
            if abs(_moment(census.entry.when) - _moment(date)) > 1:
                log.warn(
                    f"The file dates a census in {int(_moment(census.entry.when))}, but the date "
                    f"you gave, {show_date(_moment(date))}, was used."
                )
        return censuses
    if not all_dated:
        _check_dated([None, None])
    picked = []
    for date in dates:
        matching = [c for c in censuses if int(_moment(c.entry.when)) == int(_moment(date))]
        if not matching:
            raise InputError(f"There is no census in {int(_moment(date))}.")
        picked.append(min(matching, key=lambda c: abs(_moment(c.entry.when) - _moment(date))))
    return picked


def _flows(flows: list[Series], censuses: list[float], given: Given, log: Log) -> list[Series]:
    period = given.period
    interval = When(censuses[0], censuses[1]) if len(censuses) == 2 else None
    if len(flows) == 1:
        return [_single(flows[0], interval, period, log)]
    for flow in flows:
        when = flow.entry.when
        if when is None:
            raise InputError(
                f"{flow.entry.origin.place(0)}: these counts are given twice, or lack a year."
            )
        if when.start == when.end:
            log.note("Deaths marked with a single date were read as those of its calendar year.")
            when = When(int(when.start), int(when.start) + 1)
        flow.start, flow.end, flow.years = when.start, when.end, when.end - when.start
        if given.per_year:
            flow.counts, flow.unknown = flow.counts * flow.years, flow.unknown * flow.years
    flows.sort(key=lambda flow: flow.start)
    for earlier, later in zip(flows, flows[1:], strict=False):
        if later.start < earlier.end - DAY:
            raise InputError(
                f"{later.entry.origin.place(0)}: the period of these counts overlaps another."
            )
    window = period or interval
    if window is None and censuses:
        window = next((When(f.start, f.end) for f in flows if f.start <= censuses[0] < f.end), None)
    return _within(flows, window or When(flows[0].start, flows[-1].end), log)


def _single(flow: Series, interval: When | None, period: When | None, log: Log) -> Series:
    own = flow.entry.when
    own = own if own and own.end > own.start else None
    if own and interval and own.whole_years and not period and _census_years(own, interval):
        log.note(
            f"The {flow.entry.series} of {own.start:.0f}-{own.end - 1:.0f} were read as those "
            "between the two censuses. If they are for whole calendar years, give that period."
        )
        own = None
    when = period or own or interval
    if when is None:
        log.note(
            "No period is given for the deaths: they were read as one year's, centred on the "
            "census."
        )
        return flow
    flow.start, flow.end = when.start, when.end
    flow.years = 1.0 if abs(when.end - when.start - 1) < 2 * DAY else None
    if interval and when is not interval:
        if when.end <= interval.start or when.start >= interval.end:
            raise InputError(_outside(flow, interval))
        if abs(when.start - interval.start) + abs(when.end - interval.end) > 2:
            log.warn(
                f"The {flow.entry.series} are for {_span(when)}, but the censuses span "
                f"{_span(interval)}. Their yearly mean stands for the whole interval."
            )
    return flow


def _census_years(years: When, interval: When) -> bool:
    return (years.start, years.end - 1) == (int(interval.start), int(interval.end))


def _span(when: When) -> str:
    return f"{show_date(when.start)} to {show_date(when.end)}"


def _outside(flow: Series, window: When) -> str:
    return f"{flow.entry.origin.layout.sheet.title} has no {flow.entry.series} for {_span(window)}."


def _within(flows: list[Series], window: When, log: Log) -> list[Series]:
    kept = [
        flow for flow in flows if min(flow.end, window.end) - max(flow.start, window.start) > 1e-9
    ]
    if not kept:
        raise InputError(_outside(flows[0], window))
    kind = flows[0].entry.series
    shares = []
    for flow in kept:
        start, end = max(flow.start, window.start), min(flow.end, window.end)
        share = (end - start) / (flow.end - flow.start)
        shares += [f"{share:.3f} of {int(flow.start)}"] if share < 1 - 1e-9 else []
        flow.counts, flow.unknown = flow.counts * share, flow.unknown * share
        flow.start, flow.end, flow.years = start, end, end - start
    counted = f", counting {' and '.join(shares)}" if shares else ""
    log.note(f"The {kind} of {_span(window)} were used{counted}.", "periods")

    ends, starts = [window.start, *(f.end for f in kept)], [*(f.start for f in kept), window.end]
    gaps = [(end, start) for end, start in zip(ends, starts, strict=True) if start - end > 2 * DAY]
    if missing := [int(year) for end, start in gaps for year in np.arange(math.floor(end), start)]:
        log.warn(
            f"The {kind} of {', '.join(map(str, missing))} are missing. "
            "The mean of the other years stands in for them.",
            "missing years",
        )
    return kept
