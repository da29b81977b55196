"""GGB for the change in census coverage, then SEG for completeness."""

from dataclasses import replace

import numpy as np

from .extinct_generations import AVERAGE, OPEN_EXPECTANCY, PLOT, fit_generations
from .ggb import METHOD as GGB
from .lines import fit_option
from .method import COMPLETENESS, COVERAGE, RELATIVE, Fits, Method, Needs
from .open_interval import E_OPEN
from .options import DATA_OPTIONS, EXCLUDE, MIGRATION, Settings, age_range
from .population import Population
from .prepare import prepare
from .run import Result, result_of
from .seg import intercensal_generations


def ggb_seg(population: Population, **options: object) -> Result:
    """SEG after the first census is divided by GGB's coverage ratio k1/k2.

    Completeness is relative to the second census; divided by sqrt(k1/k2) it is relative to the
    geometric mean of the two.
    """
    return result_of(METHOD, population, options)


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    balance = GGB.evaluate(population, {**settings, "ages": settings["ggb_ages"], "exclude": ()})
    ratio = balance.figures["coverage_ratio"]
    fits = fit_generations(intercensal_generations(data, ratio), 0.0, settings)
    level = fits.figures["level"]
    figures = {
        "completeness": level,
        "relative_completeness": level / np.sqrt(ratio),
        "coverage_ratio": ratio,
    }
    return replace(
        fits,
        figures={**fits.figures, **figures},
        problems=[
            *((failed, f"In the GGB step: {text}") for failed, text in balance.problems),
            *fits.problems,
        ],
        notes=data.notes,
        curves={
            "x": balance.columns[GGB.plot.x],
            "y": balance.columns[GGB.plot.y],
            "fitted": balance.columns["Fitted"],
            "used": balance.used,
        },
        stops={"ggb_ages": balance.ages[balance.points]},
    )


METHOD = Method(
    name="ggb-seg",
    title="GGB-SEG",
    summary="Needs two censuses and the deaths between them; GGB evens the censuses, then SEG.",
    source="Hill (1987), then Bennett and Horiuchi (1981)",
    needs=Needs.TWO_CENSUSES,
    position=7,
    options=(
        age_range((15, 55)),
        EXCLUDE,
        age_range((15, 65), "ggb_ages", "GGB range", "The age range of the GGB step"),
        fit_option("orthogonal"),
        E_OPEN,
        AVERAGE,
        MIGRATION,
        *DATA_OPTIONS,
    ),
    quantities=(COMPLETENESS, RELATIVE, COVERAGE, OPEN_EXPECTANCY),
    plot=replace(PLOT, panel="ggb-line"),
    evaluate=_evaluate,
    range_methods={"ggb_ages": GGB},
)
