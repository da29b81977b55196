"""Every method side by side, and what their disagreement suggests."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median

from .ggb import METHOD as GGB
from .life_table import life_tables
from .method import Method, Needs
from .population import Population
from .prepare import UnsuitableData
from .run import Result, Run, failed_result

AGREEMENT = 0.05


@dataclass(frozen=True)
class Entry:
    """`bar` is the spread over reasonable ranges or, for the combined estimate, its interval."""

    method: Method
    result: Result
    bar: tuple[float, float] | None = None
    adult_mortality: float | None = None
    old_age_mortality: float | None = None


def compare(population: Population, options: Mapping[Method, Mapping[str, object]]) -> list[Entry]:
    """An entry for each of these methods that the population can feed."""
    fed = (method for method in options if not method.missing(population))
    return [_entry(method, population, options[method]) for method in fed]


def _entry(method: Method, population: Population, options: Mapping[str, object]) -> Entry:
    try:
        run = Run(method, population, options)
    except UnsuitableData as reason:
        return Entry(method, failed_result(method, str(reason)))
    result, figures = run.result, run.result.figures
    if not method.gives_completeness:
        return Entry(
            method, result, None, None, figures["q"] if figures.get("window") == 60 else None
        )
    if result.problem:
        return Entry(method, result)
    bar = (figures["lower"], figures["upper"]) if "lower" in figures else None
    bar = bar or run.spread("relative_completeness")
    try:
        corrected = life_tables(population, result).summary["Corrected"]
    except UnsuitableData:
        return Entry(method, result, bar)
    return Entry(method, result, bar, corrected["45q15"], corrected["15q60"])


def diagnose(population: Population, entries: list[Entry]) -> list[str]:
    """Plain-word readings of the comparison. They are hints, since causes can mimic each other."""
    sound = {e.method.name: e for e in entries if e.result.relative_completeness is not None}
    level = {name: entry.result.figures["relative_completeness"] for name, entry in sound.items()}
    if len(level) < 2:
        return ["Fewer than two methods give an estimate, so there is nothing to compare."]
    gap = max(level.values()) - min(level.values())
    readings = [
        f"The methods agree to within {100 * gap:.1f} points. That is encouraging, though all of "
        "them assume that completeness is the same at every adult age."
        if gap <= AGREEMENT
        else f"The methods differ by {100 * gap:.0f} points."
    ]
    one, two = (
        [level[name] for name, entry in sound.items() if entry.method.needs is needs]
        for needs in (Needs.ONE_CENSUS, Needs.TWO_CENSUSES)
    )
    if one and two and abs(median(one) - median(two)) > AGREEMENT:
        readings.append(
            "Instability: the one-census methods come out "
            f"{100 * abs(median(one) - median(two)):.0f} "
            f"points {'lower' if median(one) < median(two) else 'higher'} than the others. They "
            "assume unchanging fertility and mortality, so prefer the two-census methods."
        )
    if not two and gap > AGREEMENT:
        readings.append(
            "With one census, disagreement points to falling mortality or fertility, which "
            "affects growth balance most, or to exaggerated ages, which affect the others most."
        )
    if "ggb" in sound:
        readings += _two_census_readings(population, sound["ggb"].result, level.get("seg"))
    return readings


def _two_census_readings(population: Population, ggb: Result, seg: float | None) -> list[str]:
    readings = []
    ratio = ggb.figures["coverage_ratio"]
    if (
        abs(ratio - 1) > 0.02
        and seg
        and abs(seg - ggb.figures["relative_completeness"]) > AGREEMENT
    ):
        readings.append(
            f"Changed census coverage: GGB finds the {'first' if ratio > 1 else 'second'} census "
            f"{100 * (max(ratio, 1 / ratio) - 1):.1f} % more complete than the other. Plain SEG "
            "mistakes that for a change in registration, so prefer GGB-SEG."
        )
    run = Run(GGB, population, {**ggb.options, "exclude": ()})
    young, middle, old = (
        float(run.vary(ages=ages).sound("relative_completeness"))
        for ages in ((5, 65), (35, 65), (55, 85))
    )
    if abs(young - middle) > AGREEMENT:
        readings.append(
            f"Migration: GGB moves by {100 * abs(young - middle):.0f} points when ages under 35, "
            "where most migrants are, are left out. Add net migrants, or start the ranges later."
        )
    if abs(old - middle) > AGREEMENT:
        readings.append(
            f"Age exaggeration: GGB moves by {100 * abs(old - middle):.0f} points when only ages "
            "over 55 are used. Old people who overstate their ages do that, and so does "
            "registration that differs with age. End the ranges earlier."
        )
    return readings
