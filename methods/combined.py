"""Brassline's own estimator: twenty GGB, SEG and GGB-SEG estimates weighed into one."""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Floats, median_of, per_age
from .combined_constants import CONSTANTS
from .counts import Counts
from .ggb import METHOD as GGB
from .ggb_seg import METHOD as GGB_SEG
from .method import COMPLETENESS, RELATIVE, Fits, Method, Needs, Plot, Quantity
from .options import DATA_OPTIONS, MIGRATION, Settings
from .population import Flow, Population, with_range_axis
from .prepare import UnsuitableData, prepare
from .run import Result, Run, result_of
from .seg import METHOD as SEG

OPEN_AGES = (70, 75, 80, 85)
USUAL_INTERVALS = (3.0, 20.0)
MOST_FAILED_MEMBERS = 5


def combined(population: Population, **options: object) -> Result:
    """One estimate of relative completeness with a 90 % interval (`lower`, `upper`).

    A weighted mean of the logs of twenty estimates over fixed ranges, with an interval that widens
    with their spread and with few deaths. Calibrated on simulated errors: real data can be worse.
    """
    return result_of(METHOD, population, options)


@dataclass(frozen=True, eq=False)
class Members:
    """The twenty estimates, NaN where one fails, and the adult deaths behind them."""

    open_age: int
    labels: list[str]
    estimates: Floats
    deaths: Floats
    notes: list[str]

    @property
    def logs(self) -> Floats:
        """A member that fails stands at the median of the others."""
        logs = np.log(self.estimates)
        return np.where(np.isnan(logs), per_age(median_of(logs, ~np.isnan(logs))), logs)

    @property
    def spread(self) -> Floats:
        return np.asarray(self.logs.std(axis=-1))


def members(population: Population, settings: Settings) -> Members:
    data = prepare(population, settings)
    ages = data.ages[data.ages <= OPEN_AGES[-1]]
    open_age = int(ages[-1])
    if open_age < OPEN_AGES[0]:
        raise UnsuitableData(
            f"It needs an open age of {OPEN_AGES[0]} or more, with people in every older group; "
            f"these data close at {open_age}."
        )
    if ages[0] != 0 or (np.diff(ages) != 5).any():
        raise UnsuitableData("It is calibrated on five-year age groups from age 0.")
    if not USUAL_INTERVALS[0] <= data.interval <= USUAL_INTERVALS[1]:
        raise UnsuitableData(
            "It is meant for censuses {:g} to {:g} years apart.".format(*USUAL_INTERVALS)
        )

    def as_flows(counts: Counts | None) -> tuple[Flow, ...]:
        return () if counts is None else (Flow(counts.regroup(ages), *data.dates),)

    closed = with_range_axis(
        replace(
            population,
            censuses=tuple(census.regroup(ages) for census in data.censuses),
            deaths=as_flows(data.deaths),
            migration=as_flows(data.migration),
        )
    )
    top = open_age - 5
    ggb = [(5, top), (15, top), (30, top), (45, top), (5, top - 10), (20, top - 10)]
    ggb += [(35, top - 10), (5, top - 20), (20, top - 20)]
    seg = [(5, 20), (25, 40), (45, 55), (top - 15, top - 10), (top - 5, top - 5), (top, top)]
    first_step = [(5, top), (30, top), (15, top - 10), (40, top), (5, top - 20)]
    second_step = [(15, 55), (45, top), (15, 55), (30, top), (45, top)]

    def over(method: Method, **ranges: list[tuple[int, int]]) -> Floats:
        ends = {name: tuple(np.array(pairs).T) for name, pairs in ranges.items()}
        return Run(method, closed, {}).vary(**ends).sound("relative_completeness")

    estimates = [over(GGB, ages=ggb), over(SEG, ages=seg)]
    estimates.append(over(GGB_SEG, ggb_ages=first_step, ages=second_step))
    labels = [f"GGB {a}-{b}" for a, b in ggb] + [f"SEG {a}-{b}" for a, b in seg]
    labels += [
        f"GGB {a}-{b}, SEG {c}-{d}" for (a, b), (c, d) in zip(first_step, second_step, strict=True)
    ]
    closing = [f"The data were closed at {open_age}+."] if open_age < data.ages[-1] else []
    deaths = data.deaths.above(np.array([15]))[..., 0] * data.interval
    return Members(
        open_age, labels, np.concatenate(estimates, axis=-1), deaths, [*data.notes, *closing]
    )


def half_width(spread: Floats, deaths: Floats, width: tuple[float, ...]) -> Floats:
    """Half the 90 % interval, on the log scale."""
    least, per_spread, chance = width
    return np.hypot(least + per_spread * spread, chance / np.sqrt(deaths))


def _evaluate(population: Population, settings: Settings) -> Fits:
    found = members(population, settings)
    offset, width, weights = CONSTANTS[found.open_age]
    centre = found.logs @ np.array(weights) + offset
    reach = half_width(found.spread, found.deaths, width)
    failed = np.isnan(found.estimates).sum(axis=-1)
    estimate = np.exp(centre)
    rows = np.arange(len(weights))
    return Fits(
        figures={
            "completeness": estimate,
            "relative_completeness": estimate,
            "lower": np.exp(centre - reach),
            "upper": np.exp(centre + reach),
        },
        columns={"Member": found.labels, "Estimate": found.estimates, "Weight": np.array(weights)},
        ages=rows,
        points=rows >= 0,
        used=rows >= 0,
        problems=[
            (
                failed > MOST_FAILED_MEMBERS,
                f"More than {MOST_FAILED_MEMBERS} of the twenty estimates fail: the area is too "
                "small, or migration too heavy, for a combined figure.",
            ),
            (
                reach > np.log(2),
                "The interval would run from under half to over twice the estimate: the data say "
                "too little for a combined figure.",
            ),
        ],
        warnings=[
            (failed > 0, "Some of the twenty estimates fail; the others' median stands for them."),
            (reach > 0.2, "The interval is very wide: report it, not the single figure."),
        ],
        notes=found.notes,
    )


METHOD = Method(
    name="combined",
    title="Combined estimate",
    summary="Needs two censuses and the deaths between them; weighs twenty estimates into one.",
    source="Brassline's own estimator; interval calibrated on simulated errors",
    needs=Needs.TWO_CENSUSES,
    position=10,
    options=(MIGRATION, *DATA_OPTIONS),
    quantities=(
        COMPLETENESS,
        RELATIVE,
        Quantity("lower", "90 % interval, low", ".1%", headline=True),
        Quantity("upper", "90 % interval, high", ".1%", headline=True),
    ),
    plot=Plot("members"),
    evaluate=_evaluate,
)
