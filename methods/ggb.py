"""Hill's generalized growth balance."""

from typing import Any

import numpy as np

from .arrays import pad
from .cautions import low_open_age
from .lines import fit_line, fit_option
from .method import COMPLETENESS, COVERAGE, INTERCEPT, RELATIVE, SLOPE, Fits, Method, Needs, Plot
from .options import DATA_OPTIONS, EXCLUDE, MIGRATION, Settings, age_range, chosen
from .population import Population
from .prepare import prepare
from .run import Result, result_of


def ggb(population: Population, **options: object) -> Result:
    """Completeness and census coverage from two censuses and the deaths between (Hill 1987).

    Fits b(x+) - r(x+) + m(x+) = a + slope d(x+). With k1/k2 = exp(a t) and the larger k set to 1,
    completeness is sqrt(k1 k2) / slope.
    """
    return result_of(METHOD, population, options)


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    ages, (first, second), years = data.ages, data.censuses, data.interval
    before, after = (census.values[..., :-1] / census.widths for census in (first, second))
    entering = pad(np.sqrt(before[..., :-1] * after[..., 1:]), 1, 1)
    entering = entering[..., np.searchsorted(first.ages, ages)]
    first_above, second_above = first.above(ages), second.above(ages)
    exposed = np.sqrt(first_above * second_above)
    balance = entering - (second_above - first_above) / years
    columns: dict[str, Any] = {"Age x": ages, "N1(x+)": first_above, "N2(x+)": second_above}
    columns["D(x+)"] = data.deaths.above(ages)
    if data.migration is not None:
        columns["M(x+)"] = data.migration.above(ages)
        balance = balance + columns["M(x+)"]

    points = (ages > first.ages[0]) & (ages < first.open_age)
    used = points & chosen(ages, settings)
    line = fit_line(columns["D(x+)"] / exposed, balance / exposed, used, settings["fit"])
    return Fits(
        figures={
            "completeness": np.exp(-np.abs(line.intercept) * years / 2) / line.slope,
            "relative_completeness": 1 / line.slope,
            "intercept": line.intercept,
            "slope": line.slope,
            "coverage_ratio": np.exp(line.intercept * years),
        },
        columns=columns
        | {"PY(x+)": exposed, "Birthdays": entering, PLOT.x: line.x, PLOT.y: line.y}
        | line.columns,
        ages=ages,
        points=points,
        used=line.used,
        error=line.error,
        problems=line.problems,
        warnings=[
            *line.warnings,
            low_open_age(ages[-1]),
            (
                bool((first.widths != 5).any()),
                "Some age groups are wider than five years, so the birthdays are rough.",
            ),
        ],
        notes=data.notes,
    )


PLOT = Plot(
    "line",
    x="d(x+)",
    y="b(x+) - r(x+)",
    x_title="Registered death rate at age x and over, d(x+)",
    y_title="Entry rate less growth, b(x+) − r(x+)",
)

METHOD = Method(
    name="ggb",
    title="Generalized growth balance (GGB)",
    summary="Needs two censuses and the deaths between them; the population need not be stable.",
    source="Hill (1987)",
    needs=Needs.TWO_CENSUSES,
    position=5,
    options=(age_range((15, 65)), EXCLUDE, fit_option("orthogonal"), MIGRATION, *DATA_OPTIONS),
    quantities=(COMPLETENESS, RELATIVE, SLOPE, INTERCEPT, COVERAGE),
    plot=PLOT,
    evaluate=_evaluate,
)
