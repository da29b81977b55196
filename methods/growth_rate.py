"""Where the stable methods get their growth rate."""

import numpy as np

from .arrays import Floats
from .growth_balance import usual_growth_rate
from .method import Flag
from .options import Option, Settings
from .population import Population
from .prepare import Prepared, UnsuitableData

GROWTH_LIMITS = (-0.03, 0.07)
GROWTH_OPTION = Option(
    "growth_rate",
    "Growth rate r",
    "Per year, as a fraction: 0.03 is 3 %",
    "number",
    "solve",
    {"solve": "Solve r", "growth-balance": "From growth balance", "intercensal": "Intercensal"},
    limits=(-0.1, 0.1),
    slider=(-0.01, 0.05, 0.0005),
    figure="growth_rate",
)


def given_growth_rate(
    population: Population, data: Prepared, settings: Settings
) -> tuple[Floats | None, list[Flag]]:
    """The growth rate the user chose, or None if it is to be solved; and why it may be missing."""
    source = settings["growth_rate"]
    if not isinstance(source, str):
        return np.asarray(source, dtype=float), []
    if source == "solve":
        return None, []
    if source == "growth-balance":
        rate = usual_growth_rate(population, settings)
        return rate, [(np.isnan(rate), "Growth balance gives no growth rate for these data.")]
    if len(data.censuses) < 2:
        raise UnsuitableData("An intercensal growth rate needs a second census.")
    first, second = (census.values.sum(axis=-1) for census in data.censuses)
    return np.log(second / first) / data.interval, []
