"""Preston and Hill's second technique: intercensal cohort survival."""

import numpy as np

from .arrays import Floats, sum_above
from .cautions import low_open_age
from .cohorts import follow_cohorts
from .lines import fit_line, fit_option
from .method import COMPLETENESS, RELATIVE, SLOPE, Fits, Method, Needs, Plot, Quantity
from .options import DATA_OPTIONS, EXCLUDE, Option, Settings, age_range, choice, chosen
from .population import Population
from .prepare import prepare
from .run import Result, result_of


def preston_hill_cohort(population: Population, **options: object) -> Result:
    """Completeness from cohorts followed between censuses (Preston and Hill 1980, equation 9).

    Fits P1/P2 = k1/k2 + (D/P2) / c. The intercept is the coverage of the first census over the
    second's, and c is completeness relative to the first census.
    """
    return result_of(METHOD, population, options)


def _evaluate(population: Population, settings: Settings) -> Fits:
    notes: list[str] = []
    warnings = []
    if population.cohorts:
        spread = settings["unknown_ages"] == "spread"
        cohorts = tuple(c.with_unknown_spread() if spread else c for c in population.cohorts)
    else:
        data = prepare(population, settings)
        cohorts = follow_cohorts(data)
        notes += [*data.notes, "Cohort deaths assume that deaths are even within each age group."]
        warnings.append(low_open_age(data.ages[-1]))

    ages, form = cohorts[0].ages, settings["form"]
    points = np.ones(len(ages), dtype=bool)
    if form == "truncated":
        upper = ages[max(int(np.searchsorted(ages, settings["upper_age"], side="right")) - 1, 0)]
        points = ages < upper
        if upper != settings["upper_age"]:
            notes.append(f"No cohort starts at the upper age, so they were truncated at {upper}.")

    def shaped(values: Floats) -> Floats:
        if form == "five-year":
            return values
        return np.where(points, sum_above(np.where(points, values, 0.0)), np.nan)

    first, second, deaths = (shaped(counts.values) for counts in cohorts)
    used = points & chosen(ages, settings)
    line = fit_line(deaths / second, first / second, used, settings["fit"])
    return Fits(
        figures={
            "completeness": 1 / line.slope,
            "relative_completeness": np.sqrt(line.intercept) / line.slope,
            "intercept": line.intercept,
            "slope": line.slope,
            "coverage_ratio": line.intercept,
        },
        columns={"Age a": ages, "P1": first, "P2": second, "D": deaths}
        | {"D/P2": line.x, "P1/P2": line.y}
        | line.columns,
        ages=ages,
        points=points,
        used=line.used,
        error=line.error,
        problems=[
            *line.problems,
            (line.intercept <= 0, "The intercept is not positive, so it is no ratio of coverage."),
        ],
        warnings=[*line.warnings, *warnings],
        notes=notes,
    )


METHOD = Method(
    name="preston-hill-cohort",
    title="Preston-Hill cohort",
    summary="Needs two censuses and the deaths between them, or a ready cohort table.",
    source="Preston and Hill (1980), second technique",
    needs=Needs.TWO_CENSUSES,
    position=8,
    options=(
        age_range((5, 60)),
        EXCLUDE,
        choice(
            "form",
            "Cohorts",
            "Everyone above each age, five-year cohorts, or everyone from an age to an upper age",
            {"open-ended": "Open-ended", "five-year": "Five-year", "truncated": "Truncated"},
        ),
        fit_option("trimmed-means"),
        Option(
            "upper_age",
            "Upper age of truncated cohorts",
            "Truncated cohorts stop below this age at the first census",
            "number",
            65.0,
            limits=(20, 120),
        ),
        *DATA_OPTIONS,
    ),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        SLOPE,
        Quantity("intercept", "Intercept: coverage, census 1 ÷ 2", headline=True),
        Quantity("coverage_ratio", "Coverage, census 1 ÷ 2", ".3f"),
    ),
    plot=Plot(
        "line",
        x="D/P2",
        y="P1/P2",
        x_title="Registered cohort deaths ÷ cohort at census 2, D/P2",
        y_title="Cohort at census 1 ÷ census 2, P1/P2",
    ),
    evaluate=_evaluate,
    takes_cohort_table=True,
)
