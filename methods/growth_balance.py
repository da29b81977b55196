"""Brass's growth balance method."""

from typing import Any

import numpy as np

from .arrays import Bools, Floats, pad
from .cautions import low_open_age
from .counts import Counts
from .lines import fit_line, fit_option
from .method import COMPLETENESS, GROWTH_RATE, RELATIVE, SLOPE, Fits, Method, Needs, Plot, Quantity
from .options import DATA_OPTIONS, EXCLUDE, Settings, age_range, choice, chosen
from .population import Population
from .prepare import Prepared, prepare
from .run import Result, Run, result_of


def growth_balance(population: Population, **options: object) -> Result:
    """Completeness from one census and its deaths, in a stable population (Brass 1975).

    Fits b(x+) = r + d(x+) / c, where b is birthdays and d registered deaths per person aged x
    and over. Completeness is c exp(r (census date - middle of the deaths' period)).
    """
    return result_of(METHOD, population, options)


def birthdays(people: Counts, pooled: bool) -> Floats:
    """People who reach each bound in a year; NaN where a neighbouring group is open or absent."""
    closed, widths = people.values[..., :-1], people.widths
    if pooled:
        return pad((closed[..., :-1] + closed[..., 1:]) / (widths[:-1] + widths[1:]), 1, 1)
    density = closed / widths
    return pad(np.sqrt(density[..., :-1] * density[..., 1:]), 1, 1)


def balance_table(data: Prepared, people: Counts, pooled: bool) -> tuple[dict[str, Any], Bools]:
    """The worked columns, and which rows have a point."""
    ages = data.ages
    entering = birthdays(people, pooled)[..., np.searchsorted(people.ages, ages)]
    people_above, deaths_above = people.above(ages), data.deaths.above(ages)
    columns = {
        "Age x": ages,
        "Population": people.regroup(ages).values,
        "Deaths a year": data.deaths.regroup(ages).values,
        "N(x+)": people_above,
        "D(x+)": deaths_above,
        "N(x)": entering,
        "d(x+)": deaths_above / people_above,
        "b(x+)": entering / people_above,
    }
    return columns, (ages > people.ages[0]) & (ages < people.open_age)


def usual_growth_rate(population: Population, settings: Settings) -> Floats:
    """This method's growth rate at its usual range, for the methods that can borrow it."""
    shared = {option.name: settings[option.name] for option in DATA_OPTIONS}
    return Run(METHOD, population, shared).fits.sound("growth_rate")


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    notes = list(data.one_census_notes)
    pooled = settings["birthdays"] == "pooled"
    if settings["birthdays"] == "by-width" and np.ptp(data.people.widths) > 0:
        pooled = True
        notes.append("The age groups differ in width, so birthdays were pooled.")
    columns, points = balance_table(data, data.people, pooled)
    used = points & chosen(data.ages, settings)
    line = fit_line(columns["d(x+)"], columns["b(x+)"], used, settings["fit"])
    return Fits(
        figures={
            "completeness": np.exp(line.intercept * data.census_lead) / line.slope,
            "relative_completeness": 1 / line.slope,
            "intercept": line.intercept,
            "slope": line.slope,
            "growth_rate": line.intercept,
        },
        columns=columns | line.columns,
        ages=data.ages,
        points=points,
        used=line.used,
        error=line.error,
        problems=line.problems,
        warnings=[*line.warnings, low_open_age(data.ages[-1])],
        notes=notes,
    )


PLOT = Plot(
    "line",
    x="d(x+)",
    y="b(x+)",
    x_title="Registered death rate at age x and over, d(x+)",
    y_title="Entry rate, b(x+)",
)

METHOD = Method(
    name="growth-balance",
    title="Brass growth balance",
    summary="Needs one census and deaths by age, in a population that is close to stable.",
    source="Brass (1975), as taught by Guillot (2022)",
    needs=Needs.ONE_CENSUS,
    position=1,
    options=(
        age_range((5, 70)),
        EXCLUDE,
        fit_option("orthogonal"),
        choice(
            "birthdays",
            "Birthdays",
            "How people reaching age x are estimated from the two neighbouring age groups",
            {
                "by-width": "Geometric; pooled if widths differ",
                "geometric": "Geometric mean",
                "pooled": "Pooled",
            },
        ),
        *DATA_OPTIONS,
    ),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        Quantity("intercept", "Intercept", "z.4f"),
        SLOPE,
        GROWTH_RATE,
    ),
    plot=PLOT,
    evaluate=_evaluate,
)
