"""Bennett and Horiuchi's synthetic extinct generations."""

from dataclasses import replace

import numpy as np

from .arrays import Floats
from .counts import Counts
from .extinct_generations import (
    AVERAGE,
    OPEN_EXPECTANCY,
    PLOT,
    Generations,
    Unknown,
    fit_generations,
)
from .method import COMPLETENESS, RELATIVE, Fits, Method, Needs, Quantity
from .open_interval import E_OPEN
from .options import DATA_OPTIONS, EXCLUDE, MIGRATION, Option, Settings, age_range
from .population import Population
from .prepare import Prepared, prepare
from .run import Result, result_of


def seg(population: Population, **options: object) -> Result:
    """Completeness from two censuses and the deaths between (Bennett and Horiuchi 1981).

    Rebuilds the population from its deaths with each age group's own growth rate plus δ, and
    averages the ratios of rebuilt to enumerated population over the age range.
    """
    return result_of(METHOD, population, options)


def intercensal_generations(data: Prepared, coverage_ratio: Floats | float = 1.0) -> Generations:
    """The two censuses as mean population and growth, the first divided by `coverage_ratio`."""
    first, second = (census.regroup(data.ages) for census in data.censuses)
    first = first.scaled(1 / coverage_ratio)
    people = np.sqrt(first.values * second.values)
    growth = np.log(second.values / first.values) / data.interval
    if data.migration is not None:
        growth = growth - data.migration.regroup(data.ages).values / people
    return Generations(Counts(data.ages, people), data.deaths.regroup(data.ages), growth)


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    delta = settings["delta"]
    if isinstance(delta, str):
        delta = Unknown("δ", (-0.05, 0.05), on_cumulated=False)
    fits = fit_generations(intercensal_generations(data), delta, settings)
    level, delta = fits.figures["level"], fits.figures["shift"]
    figures = {
        "completeness": level,
        "relative_completeness": level,
        "delta": delta,
        "coverage_ratio": np.exp(delta * data.interval),
    }
    return replace(fits, figures={**fits.figures, **figures}, notes=data.notes)


METHOD = Method(
    name="seg",
    title="Synthetic extinct generations (SEG)",
    summary="Needs two censuses and the deaths between them; δ allows for unequal coverage.",
    source="Bennett and Horiuchi (1981)",
    needs=Needs.TWO_CENSUSES,
    position=6,
    options=(
        age_range((15, 55)),
        EXCLUDE,
        Option(
            "delta",
            "Growth correction δ",
            "Added to every growth rate, to allow for unequal census coverage",
            "number",
            0.0,
            {"solve": "Solve δ"},
            limits=(-0.1, 0.1),
            slider=(-0.02, 0.02, 0.0005),
            figure="delta",
        ),
        E_OPEN,
        AVERAGE,
        MIGRATION,
        *DATA_OPTIONS,
    ),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        Quantity("delta", "Growth correction δ", "z.2%", headline=True),
        OPEN_EXPECTANCY,
    ),
    plot=PLOT,
    evaluate=_evaluate,
)
