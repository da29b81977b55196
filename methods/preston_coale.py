"""Preston and Coale's method."""

from dataclasses import replace

import numpy as np

from .extinct_generations import (
    AVERAGE,
    OPEN_EXPECTANCY,
    PLOT,
    Generations,
    Unknown,
    fit_generations,
)
from .growth_rate import GROWTH_LIMITS, GROWTH_OPTION, given_growth_rate
from .method import COMPLETENESS, GROWTH_RATE, RELATIVE, Fits, Method, Needs
from .open_interval import E_OPEN
from .options import DATA_OPTIONS, EXCLUDE, Settings, age_range
from .population import Population
from .prepare import prepare
from .run import Result, result_of


def preston_coale(population: Population, **options: object) -> Result:
    """Completeness from one census and its deaths, in a stable population (Preston and Coale).

    Rebuilds the population from its deaths, N(x) = N(x+5) exp(5r) + D(x) exp(2.5r), and averages
    the ratios of rebuilt to enumerated population over the age range.
    """
    return result_of(METHOD, population, options)


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    people, deaths = data.people.regroup(data.ages), data.deaths.regroup(data.ages)
    given, problems = given_growth_rate(population, data, settings)
    fits = fit_generations(
        Generations(people, deaths, np.zeros(len(data.ages))),
        Unknown("r", GROWTH_LIMITS, on_cumulated=True) if given is None else given,
        settings,
    )
    level, rate = fits.figures["level"], fits.figures["shift"]
    figures = {
        "completeness": level * np.exp(rate * data.census_lead),
        "relative_completeness": level,
        "growth_rate": rate,
    }
    return replace(
        fits,
        figures={**fits.figures, **figures},
        problems=[*problems, *fits.problems],
        notes=data.one_census_notes,
    )


METHOD = Method(
    name="preston-coale",
    title="Preston-Coale",
    summary="Needs one census and deaths by age; rebuilds a stable population from its deaths.",
    source="Preston and Coale's method, as taught by Guillot (2022)",
    needs=Needs.ONE_CENSUS,
    position=2,
    options=(age_range((15, 60)), EXCLUDE, GROWTH_OPTION, E_OPEN, AVERAGE, *DATA_OPTIONS),
    quantities=(COMPLETENESS, RELATIVE, GROWTH_RATE, OPEN_EXPECTANCY),
    plot=PLOT,
    evaluate=_evaluate,
)
