"""Rashad's method: two levels of under-registration."""

from dataclasses import replace

import numpy as np

from .arrays import Floats, mean_of, per_age
from .cautions import POSSIBLE_COMPLETENESS, low_open_age
from .growth_balance import PLOT, balance_table
from .lines import Line, fit_line
from .method import COMPLETENESS, RELATIVE, Fits, Method, Needs, Plot, Quantity
from .options import DATA_OPTIONS, EXCLUDE, Option, Settings, age_range, chosen, in_range
from .population import Population
from .prepare import UnsuitableData, prepare
from .run import Result, result_of

SENSITIVITY_STEP = 0.05


def differential(population: Population, **options: object) -> Result:
    """Completeness above and below a break age m, and the corrected crude rate (Rashad).

    Growth balance above m gives the share u of deaths unregistered there. The younger points'
    distance from that line gives o, and deaths below m are under-registered by o u.
    """
    return result_of(METHOD, population, options)


def _through_intercept(line: Line, intercept: float) -> Line:
    slope = mean_of(line.x * (line.y - intercept), line.used) / mean_of(line.x**2, line.used)
    return replace(line, intercept=np.full(np.shape(slope), intercept), slope=slope)


def _evaluate(population: Population, settings: Settings) -> Fits:
    # The paper pools ages 1-4 with 5-9 for the birthdays at 5, leaving infants out.
    data = prepare(population, settings, infants_apart=True)
    ages, break_age = data.ages, per_age(settings["break_age"])
    if ages[0] != 0:
        raise UnsuitableData("It needs people and deaths from age 0.")
    columns, points = balance_table(data, data.people, pooled=True)
    older = points & (ages >= break_age) & chosen(ages, settings)
    line = fit_line(columns["d(x+)"], columns["b(x+)"], older, "ols")
    if settings["growth_rate"] is not None:
        line = _through_intercept(line, settings["growth_rate"])

    u = 1 - 1 / line.slope
    registered_rate = columns["d(x+)"][..., 0]
    uniform_rate = line.slope * registered_rate
    people_share = columns["N(x+)"] / columns["N(x+)"][..., :1]
    death_share = columns["D(x+)"] / columns["D(x+)"][..., :1]
    old_share = np.where(ages == break_age, death_share, 0.0).sum(axis=-1, keepdims=True)
    v = (line.y - per_age(line.intercept)) * people_share / per_age(uniform_rate) - death_share
    between = death_share - old_share
    o_by_age = np.where(ages < break_age, (v / per_age(u) + between) / (v + between), np.nan)
    young = in_range(ages, settings["young_ages"]) & np.isfinite(o_by_age)
    young &= ~np.isin(ages, settings["exclude"])
    o = mean_of(o_by_age, young) if settings["o"] is None else np.asarray(settings["o"])

    def crude_rate(trial: Floats) -> Floats:
        """CDR'/K, written as the two parts' registered deaths, each over its completeness."""
        young_completeness = np.where(trial * per_age(u) < 1, 1 - trial * per_age(u), np.nan)
        corrected = (1 - old_share) / young_completeness + old_share * per_age(line.slope)
        return 1000 * per_age(registered_rate) * corrected

    trials = per_age(np.where(o * u < 1, o, 1 / u)) + np.linspace(-0.5, 0.5, 41)
    lower, here, higher = np.moveaxis(
        crude_rate(per_age(o) + np.array([-1, 0, 1]) * SENSITIVITY_STEP), -1, 0
    )
    return Fits(
        figures={
            "completeness": 1 - u,
            "relative_completeness": 1 - u,
            "young_completeness": 1 - o * u,
            "crude_rate": here,
            "o": o,
            "intercept": line.intercept,
            "slope": line.slope,
            "growth_rate": line.intercept,
            "break_age": break_age[..., 0],
        },
        columns=columns
        | line.columns
        | {"P(y)": people_share, "Dr(y)": death_share}
        | {"v(y)": np.where(ages < break_age, v, np.nan), "o(y)": o_by_age},
        ages=ages,
        points=points,
        used=line.used,
        error=line.error,
        problems=[
            ((ages != break_age).all(axis=-1), "No age group starts at the break age: move it."),
            *line.problems,
            (np.isnan(o), "No usable younger age lies below the break age: move one of them."),
            (
                o * u >= 1,
                "With o = {o:.2f}, o × u reaches 1: none of the young deaths would have been "
                "registered, so they cannot be corrected. Change the ranges, or fix o.",
            ),
            (
                1 - o * u > POSSIBLE_COMPLETENESS[1],
                "With o = {o:.2f}, far more young deaths would have been registered than "
                "occurred. Change the ranges, or fix o.",
            ),
        ],
        warnings=[
            *line.warnings,
            low_open_age(ages[-1]),
            (
                ~(np.abs(higher - lower) < 0.1 * here),
                f"The crude rate is fragile: moving o by {SENSITIVITY_STEP} either way changes it "
                "by more than a tenth.",
            ),
            (1 - o * u > 1, "Completeness below the break age comes out above 100 %."),
        ],
        notes=data.one_census_notes,
        curves={"o": trials, "crude_rate": crude_rate(trials), "young": young},
        stops={
            "break_age": ages[points][1:-2],
            "young_ages": ages[points & (ages < np.max(break_age))],
        },
    )


METHOD = Method(
    name="differential",
    title="Rashad differential",
    summary="Needs one census and deaths by age; lets the young be registered less than the old.",
    source="Rashad, on the crude death rate under differential under-registration",
    needs=Needs.ONE_CENSUS,
    position=4,
    options=(
        age_range((20, 70)),
        EXCLUDE,
        Option(
            "break_age",
            "Break age",
            "The age m at which completeness changes",
            "number",
            20.0,
            limits=(5, 80),
            slider=(10, 60, 5),
        ),
        Option("young_ages", "Younger ages", "The ages that give o", "range", (5, 15)),
        Option(
            "growth_rate",
            "Growth rate r",
            "The line's intercept; fitted unless given",
            "number",
            limits=(-0.1, 0.1),
        ),
        Option(
            "o",
            "Ratio o",
            "Young under-registration over old; estimated unless given",
            "number",
            limits=(-100, 100),
        ),
        *DATA_OPTIONS,
    ),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        Quantity("young_completeness", "Below the break age", ".1%", headline=True),
        Quantity("o", "Ratio o", ".3f", headline=True),
        Quantity("crude_rate", "Crude rate per 1,000", ".1f", headline=True),
        Quantity("intercept", "Intercept", "z.4f"),
        Quantity("slope", "Slope"),
        Quantity("growth_rate", "Growth rate r", "z.2%"),
        Quantity("break_age", "Break age", ".0f"),
    ),
    plot=Plot("line", PLOT.x, PLOT.y, PLOT.x_title, PLOT.y_title, panel="sensitivity"),
    evaluate=_evaluate,
)
