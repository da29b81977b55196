"""Brass's comparison of intercensal survival with registered deaths."""

import numpy as np

from .arrays import Floats, mean_of, pad, per_age
from .cautions import low_open_age
from .lines import fit_line, fit_option
from .method import COMPLETENESS, INTERCEPT, RELATIVE, Fits, Method, Needs, Plot, Quantity
from .options import DATA_OPTIONS, EXCLUDE, Settings, age_range, choice, chosen
from .population import Population
from .prepare import prepare
from .run import Result, result_of


def brass_intercensal(population: Population, **options: object) -> Result:
    """Completeness from intercensal survival against registered deaths (Brass 1979).

    Fits d†(y) = -δ + f d*(y), where d† is the death rate above y that the censuses imply and d*
    the registered one. Completeness is 1/f, and δ t is the change in census coverage.
    """
    return result_of(METHOD, population, options)


def _at_midpoints(at_bounds: Floats) -> Floats:
    return pad((at_bounds[..., :-1] + at_bounds[..., 1:]) / 2, after=1)


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    ages, (first, second) = data.ages, data.censuses
    years, notes = data.interval, list(data.notes)
    if settings["interval"] == "rounded":
        years = max(5.0, 5.0 * round(years / 5))
        notes.append(f"The interval of {data.interval:.2f} years was taken as {years:.0f}.")

    mean_above = (first.above(ages) + second.above(ages)) / 2
    people = _at_midpoints(mean_above)
    entering = pad(-np.diff(mean_above, axis=-1) / np.diff(ages), after=1)
    registered = _at_midpoints(data.deaths.above(ages)) * data.interval / years
    younger, older = np.round(ages - years / 2, 9), np.round(ages + years / 2, 9)
    lost = _at_midpoints(first.interpolated_above(younger) - second.interpolated_above(older))
    points = np.append((younger[:-1] >= first.ages[0]) & (older[1:] <= second.open_age), False)

    used = points & chosen(ages, settings)
    line = fit_line(registered / people, lost / years / people, used, settings["fit"])
    entry_rate = entering / people
    shift = np.round(mean_of(entry_rate - line.y, line.used), 3)
    return Fits(
        figures={
            "completeness": 1 / line.slope,
            "relative_completeness": 1 / line.slope,
            "intercept": line.intercept,
            "slope": line.slope,
            "coverage_change": -line.intercept * years,
            "coverage_ratio": np.exp(line.intercept * years),
            "shift": shift,
        },
        columns={
            "Age x": ages,
            "Midpoint y": _at_midpoints(ages.astype(float)),
            "N(y)": entering,
            "P(y)": people,
            "D*(y)": registered,
            "D†(y)": lost / years,
            "b(y)": entry_rate,
            "d*(y)": line.x,
            "d†(y)": line.y,
            "b(y), shifted down": entry_rate - per_age(shift),
        }
        | line.columns,
        ages=ages,
        points=points,
        used=line.used,
        error=line.error,
        problems=line.problems,
        warnings=[*line.warnings, low_open_age(ages[-1])],
        notes=notes,
    )


METHOD = Method(
    name="brass-intercensal",
    title="Brass intercensal",
    summary="Needs two censuses and the deaths between them; sets survival against registration.",
    source="Brass (1979)",
    needs=Needs.TWO_CENSUSES,
    position=9,
    options=(
        age_range((10, 55)),
        EXCLUDE,
        fit_option("trimmed-means"),
        choice(
            "interval",
            "Interval",
            "The exact time between the censuses, or the nearest multiple of five years",
            {"exact": "Exact", "rounded": "Rounded to five years"},
        ),
        *DATA_OPTIONS,
    ),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        Quantity("slope", "Slope f", headline=True),
        INTERCEPT,
        Quantity("coverage_change", "Coverage change", "+z.1%", headline=True),
        Quantity("coverage_ratio", "Coverage, census 1 ÷ 2", ".3f"),
        Quantity("shift", "b shifted down by", "z.3f", headline=True),
    ),
    plot=Plot(
        "line",
        x="d*(y)",
        y="d†(y)",
        x_title="Registered death rate above y, d*(y)",
        y_title="Intercensal death rate, d†(y)",
        companion="b(y), shifted down",
    ),
    evaluate=_evaluate,
)
