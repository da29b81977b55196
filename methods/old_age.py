"""Li and Gerland's census method for old-age mortality."""

import numpy as np

from .arrays import Bools, Floats, per_age
from .ggb import METHOD as GGB
from .gompertz import solve_gompertz, survival
from .method import Fits, Method, Needs, Plot, Quantity
from .model_lines import FAMILIES, FIRST_AGES, MODEL_LINES
from .options import DATA_OPTIONS, Option, Settings, choice
from .population import Population
from .prepare import UnsuitableData, prepare
from .run import Result, Run, result_of


def old_age(population: Population, **options: object) -> Result:
    """The probability of dying over fifteen old ages, from two censuses (Li and Gerland 2013).

    Variable-r person-years L60, L65 and L70 are moved toward the model line S65 = a + b S60, and
    the Gompertz curve through them gives q = 15q60. The figures also hold mu, g and the adjustment.
    """
    return result_of(METHOD, population, options)


def _ratios(lived: Floats) -> tuple[Floats, Floats]:
    return lived[..., 1] / lived[..., 0], lived[..., 2] / lived[..., 1]


def _without_heaping(lived: Floats, a: Floats, b: Floats) -> Floats:
    """Equations 6 and 7: the same share is heaped on the first and the third group."""
    first, middle, last = np.moveaxis(lived, -1, 0)
    ratio = first / last
    square = b - a * ratio - ratio
    linear = a * (first - ratio * middle) + 2 * b * middle + 2 * first
    constant = middle * (a * first + b * middle) - first * last
    # The paper's root, in the form that stays exact when the square term vanishes.
    moved = -2 * constant / (linear + np.sqrt(linear**2 - 4 * square * constant))
    return np.stack([first - ratio * moved, middle + moved, last - moved], axis=-1)


def _minimally_adjusted(lived: Floats, a: Floats, b: Floats, weight: Floats) -> Floats:
    """Equations 8 and 9: go to the nearest point of the line, by the share `weight` of the way."""
    first, second = _ratios(lived)
    nearest = (first + b * second - a * b) / (1 + b**2)
    shape = np.stack([np.ones_like(nearest), nearest, nearest * (a + b * nearest)], axis=-1)
    on_line = shape * per_age((lived * shape).sum(axis=-1) / (shape**2).sum(axis=-1))
    return per_age(weight) * on_line + (1 - per_age(weight)) * lived


def _is_heaped(lived: Floats, a: Floats, b: Floats, start: Floats, rule: str) -> Bools:
    first, second = _ratios(lived)
    found = {"rising": second > first, "above-line": second > a + b * first}
    return found.get(rule, np.full(np.shape(first), rule == "heaping")) & (start % 10 == 0)


def _coverage(population: Population, settings: Settings) -> Floats:
    if not isinstance(settings["coverage"], str):
        return np.asarray(settings["coverage"], dtype=float)
    if not population.deaths:
        raise UnsuitableData("Taking the coverage from GGB needs deaths by age.")
    shared = {option.name: settings[option.name] for option in DATA_OPTIONS}
    return Run(GGB, population, shared).fits.sound("coverage_ratio")


def _evaluate(population: Population, settings: Settings) -> Fits:
    data = prepare(population, settings)
    bounds, rule = data.censuses[0].ages, settings["adjustment"]
    windows = np.array([x for x in FIRST_AGES if np.isin(x + np.arange(0, 20, 5), bounds).all()])
    if not len(windows):
        raise UnsuitableData("It needs three closed five-year age groups between 50 and 80.")
    start, coverage = np.asarray(settings["window"]), _coverage(population, settings)
    ages = per_age(start) + np.array([0, 5, 10])
    rows = np.minimum(np.searchsorted(bounds, ages), len(bounds) - 1)
    first, second = (census.values[..., rows] for census in data.censuses)
    growth = np.log(second * per_age(coverage) / first) / data.interval
    cumulated = 5 * np.cumsum(growth, axis=-1) - 2.5 * growth
    middle = np.sqrt(first / per_age(coverage) * second)
    lived = middle * np.exp(cumulated)

    a, b = (
        np.asarray(np.interp(start, FIRST_AGES, values))
        for values in zip(*MODEL_LINES[settings["family"]][settings["line_sex"]], strict=True)
    )
    heaped = _is_heaped(lived, a, b, start, rule)
    weight = np.asarray(0.0 if rule == "none" else settings["weight"])
    adjusted = np.where(
        heaped[..., None], _without_heaping(lived, a, b), _minimally_adjusted(lived, a, b, weight)
    )
    observed_ratios, ratios = _ratios(lived), _ratios(adjusted)
    mu, g = solve_gompertz(*ratios)
    return Fits(
        figures={
            "q": 1 - survival(mu, g, 15.0),
            "mu": mu,
            "g": g,
            "adjustment": np.where(heaped, "heaping", "none" if rule == "none" else "minimal"),
            "window": start.astype(float),
            "coverage_ratio": coverage,
        },
        columns={
            "Age x": ages.astype(int),
            "Census 1": first,
            "Census 2": second,
            "r(x)": growth,
            "s(x)": cumulated,
            "N(x)": middle,
            "L(x)": lived,
            "Adjusted L(x)": adjusted,
            "Residual": lived - adjusted,
        },
        ages=windows,
        points=np.ones(len(windows), dtype=bool),
        used=np.ones(len(windows), dtype=bool),
        problems=[
            (
                ~np.isin(start, windows),
                f"With these age groups the window can start at {', '.join(map(str, windows))}.",
            ),
            (np.isnan(coverage), "GGB gives no coverage ratio for these data."),
            (~np.isfinite(lived).all(axis=-1), "A census counts nobody in one of the age groups."),
            (
                (rule == "heaping") & (start % 10 != 0),
                "The heaping correction needs a window that starts on an age ending in 0.",
            ),
            (
                np.maximum(*ratios) >= 1,
                "Person-years do not fall with age, which no life table allows. Suspect unequal "
                "census coverage, migration or exaggerated ages.",
            ),
            (
                ~(g > 0),
                "No Gompertz curve with mortality rising by age fits these person-years. "
                "A greater weight or the heaping correction may help.",
            ),
        ],
        warnings=[
            (
                (g < 0.03) | (g > 0.17),
                "Mortality would rise by {g:.1%} for each year of age; 6 to 12 % is usual.",
            )
        ],
        notes=data.notes,
        curves={
            "observed": np.stack(observed_ratios, axis=-1),
            "adjusted": np.stack(ratios, axis=-1),
            "line": np.stack([a, b], axis=-1),
        },
        stops={"window": windows},
    )


METHOD = Method(
    name="old-age",
    title="Li-Gerland old age",
    summary="Needs two censuses and no deaths; gives the chance of dying over fifteen old ages.",
    source="Li and Gerland (2013)",
    needs=Needs.NO_DEATHS,
    position=11,
    options=(
        Option(
            "window",
            "Window starts at",
            "First age of the fifteen-year window",
            "number",
            60.0,
            limits=(50, 65),
            slider=(50, 65, 5),
        ),
        Option(
            "weight",
            "Weight w",
            "How far the minimal adjustment goes toward the model line",
            "number",
            0.5,
            limits=(0, 1),
            slider=(0, 1, 0.05),
        ),
        Option(
            "coverage",
            "Coverage, census 1 ÷ 2",
            "Coverage of the first census over that of the second",
            "number",
            1.0,
            {"ggb": "From GGB"},
            limits=(0.5, 2),
            slider=(0.85, 1.15, 0.005),
            figure="coverage_ratio",
        ),
        choice(
            "adjustment",
            "Adjustment",
            "When the heaping correction applies; otherwise the adjustment is minimal",
            {
                "rising": "Heaping if survival rises",
                "above-line": "Heaping if above the line",
                "heaping": "Always heaping",
                "minimal": "Always minimal",
                "none": "None",
            },
        ),
        choice("family", "Model family", "The model life tables behind the line", FAMILIES),
        choice(
            "line_sex",
            "Sex of the model line",
            "The paper uses the female line for both sexes",
            {"female": "Female", "male": "Male"},
        ),
        *DATA_OPTIONS,
    ),
    quantities=(
        Quantity("q", "15q{window}", headline=True),
        Quantity("mu", "μ({window})", headline=True),
        Quantity("g", "Gompertz slope g", headline=True),
        Quantity("adjustment", "Adjustment", headline=True),
        Quantity("window", "Window starts at", ".0f"),
        Quantity("coverage_ratio", "Coverage, census 1 ÷ 2", ".3f"),
    ),
    plot=Plot("survival"),
    evaluate=_evaluate,
)
