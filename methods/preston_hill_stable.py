"""Preston and Hill's first technique: a stable population of known growth rate."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, mean_of, per_age, sum_above, variance_of
from .cautions import low_open_age
from .counts import Counts, shared_ages
from .growth_rate import GROWTH_LIMITS, GROWTH_OPTION, given_growth_rate
from .levelling import (
    ROUNDS,
    coarse_minimum,
    level_error,
    no_points,
    not_level,
    refine,
    solver_problems,
)
from .method import COMPLETENESS, GROWTH_RATE, RELATIVE, Fits, Method, Needs, Plot, Quantity
from .options import DATA_OPTIONS, EXCLUDE, Option, Settings, age_range, chosen
from .population import Population
from .prepare import UnsuitableData, prepare
from .run import Result, result_of

INFANT_AGE_AT_DEATH = 0.3

# Preston and Hill (1980), Table 3: mean age at death in the open group, by its lower bound.
_TABLE_RATES = (0.01, 0.02, 0.03)
_TABLE_E0 = (40, 50, 60, 70)
_TABLE_3 = {
    60: ((72.8, 74.0, 75.8, 78.5), (72.2, 73.3, 75.1, 77.8), (71.5, 72.7, 74.4, 77.1)),
    65: ((75.4, 76.2, 77.5, 79.7), (74.9, 75.7, 77.0, 79.2), (74.5, 75.3, 76.6, 78.7)),
    70: ((78.2, 78.8, 79.7, 81.3), (77.9, 78.4, 79.3, 80.9), (77.6, 78.1, 79.0, 80.5)),
    75: ((81.4, 81.7, 82.2, 83.2), (81.1, 81.4, 82.0, 83.0), (80.9, 81.2, 81.7, 82.7)),
    80: ((84.8, 84.9, 85.2, 85.7), (84.6, 84.8, 85.0, 85.5), (84.5, 84.6, 84.9, 85.4)),
    85: ((88.5, 88.5, 88.6, 88.8), (88.4, 88.4, 88.5, 88.7), (88.3, 88.3, 88.4, 88.6)),
}


def preston_hill_stable(population: Population, **options: object) -> Result:
    """Completeness from deaths by age and a growth rate (Preston and Hill 1980, equation 7).

    C(x+) = (d(x+) / r) (sum of share(a) exp(r (a - x)) - 1), over deaths at ages a above x.
    Completeness is the mean of C over the starting ages in the range.
    """
    return result_of(METHOD, population, options)


@dataclass(frozen=True, eq=False)
class _Deaths:
    counts: Counts
    starts: Ints
    given_open_mean: float | None
    e0: float

    def open_mean_age(self, rate: Floats) -> Floats:
        if self.given_open_mean is not None:
            return np.full(np.shape(rate), self.given_open_mean)
        by_rate = [np.interp(self.e0, _TABLE_E0, row) for row in _TABLE_3[self.counts.open_age]]
        return np.asarray(np.interp(rate, _TABLE_RATES, by_rate))

    def implied_above(self, rate: Floats) -> Floats:
        """People above each starting age: the sum of D(a) (exp(r (a - x)) - 1) / r."""
        ages, widths = self.counts.ages, self.counts.widths
        closed = np.where((ages[:-1] == 0) & (widths == 1), INFANT_AGE_AT_DEATH, widths / 2)
        mean_age = np.where(
            ages < ages[-1], ages + np.append(closed, 0), per_age(self.open_mean_age(rate))
        )
        # expm1 keeps its digits near zero, so a tiny rate gives the limit at r = 0.
        r = per_age(np.where(np.abs(rate) < 1e-12, 1e-12, rate))
        rows = np.searchsorted(ages, self.starts)
        grown = sum_above(self.counts.values * np.expm1(r * mean_age))[..., rows]
        back = self.counts.above(self.starts) * np.expm1(r * self.starts)
        return (grown - back) * np.exp(-r * self.starts) / r


def _with_open_group(deaths: Counts, open_mean_age: float | None, notes: list[str]) -> Counts:
    if open_mean_age is not None:
        if open_mean_age <= deaths.open_age:
            raise UnsuitableData(
                f"The mean age at death in the open group must be above {deaths.open_age}."
            )
        return deaths
    closed = deaths.closed_at(max(_TABLE_3))
    if closed.open_age not in _TABLE_3:
        raise UnsuitableData(
            "The paper's Table 3 starts at an open age of 60: "
            "give the mean age at death in the open group."
        )
    if closed.open_age < deaths.open_age:
        notes.append(f"Deaths were closed at {closed.open_age}+, where the paper's Table 3 ends.")
    return closed


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    notes = list(data.one_census_notes)
    counts = _with_open_group(data.abridged_deaths, settings["open_mean_age"], notes)
    if settings["open_mean_age"] is None:
        notes.append(
            "The open group's mean age at death is from the paper's Table 3, "
            f"at a life expectancy at birth of {settings['e0']:g}."
        )
    ages = shared_ages(data.people, counts)
    deaths = _Deaths(counts, ages, settings["open_mean_age"], settings["e0"])
    people_above, deaths_above = data.people.above(ages), counts.above(ages)
    points = ages < counts.open_age
    used = points & chosen(ages, settings) & (people_above > 0)

    def misfit(rate: Floats) -> Floats:
        return variance_of(deaths.implied_above(rate) / people_above, used)

    rate, problems = given_growth_rate(population, data, settings)
    problems += [no_points(used), (deaths_above[..., 0] == 0, "No deaths were registered.")]
    if rate is None:
        rate = coarse_minimum(misfit, GROWTH_LIMITS, used.ndim - 1)
        for round_number in range(ROUNDS):
            rate = refine(misfit, rate, round_number)
        problems += solver_problems(misfit, rate, used, "r")

    implied_above = deaths.implied_above(rate)
    ratios = implied_above / people_above
    level = mean_of(ratios, used)
    return Fits(
        figures={
            "completeness": level,
            "relative_completeness": level,
            "level": level,
            "growth_rate": rate,
            "open_mean_age": deaths.open_mean_age(rate),
        },
        columns={
            "Age x": ages,
            "N(x+)": people_above,
            "D(x+)": deaths_above,
            "d(x+)": deaths_above / people_above,
            "Σ δ(a) exp(r(a-x))": 1 + per_age(rate) * implied_above / deaths_above,
            "C(x+)": ratios,
            "Residual": ratios - per_age(level),
            "Enumerated share": _shares(people_above),
            "Implied share": _shares(implied_above),
        },
        ages=ages,
        points=points,
        used=used,
        error=level_error(ratios, used),
        problems=problems,
        warnings=[not_level(ages, ratios, used), low_open_age(counts.open_age)],
        notes=notes,
    )


def _shares(above: Floats) -> Floats:
    return -np.diff(above, axis=-1, append=0.0) / above[..., :1]


METHOD = Method(
    name="preston-hill-stable",
    title="Preston-Hill stable",
    summary="Needs one census and deaths by age; the right growth rate makes the points level.",
    source="Preston and Hill (1980), first technique",
    needs=Needs.ONE_CENSUS,
    position=3,
    options=(
        age_range((5, 40)),
        EXCLUDE,
        GROWTH_OPTION,
        Option(
            "e0",
            "Life expectancy at birth",
            "A rough value, to look up the open group's mean age at death",
            "number",
            60.0,
            limits=(40, 70),
        ),
        Option(
            "open_mean_age",
            "Mean age at death in the open group",
            "From the paper's Table 3 unless given",
            "number",
            limits=(20, 120),
        ),
        *DATA_OPTIONS,
    ),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        GROWTH_RATE,
        Quantity("open_mean_age", "Mean age at death, open group", ".1f", headline=True),
    ),
    plot=Plot(
        "ratios",
        y="C(x+)",
        x_title="Starting age x",
        y_title="Completeness above age x, C(x+)",
        panel="age-distribution",
    ),
    evaluate=_evaluate,
    lowest_last_age=40,
)
