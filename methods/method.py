"""What every method declares, and what it returns."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any, Literal

import numpy as np

from .arrays import Array, Bools, Floats, Ints
from .options import Option, OptionError, Settings
from .population import Population

Flag = tuple[Any, str]
"""A condition, one value per fit, and what to say where it holds. The text may name figures."""


class Needs(Enum):
    ONE_CENSUS = "One census"
    TWO_CENSUSES = "Two censuses"
    NO_DEATHS = "Censuses without deaths"


@dataclass(frozen=True)
class Quantity:
    """A figure of a result: its column name, its label, and how it is shown."""

    name: str
    label: str
    style: str = ".4f"
    headline: bool = False

    def show(self, value: object) -> str:
        if isinstance(value, str):
            return value or "–"
        if not isinstance(value, int | float) or not np.isfinite(value):
            return "–"
        return space_percent(format(value, self.style))


def space_percent(text: str) -> str:
    return re.sub(r"(?<=\d)%", " %", text) if "%" in text else text


COMPLETENESS = Quantity("completeness", "Completeness", ".1%", headline=True)
RELATIVE = Quantity("relative_completeness", "Relative completeness", ".1%")
GROWTH_RATE = Quantity("growth_rate", "Growth rate r", "z.2%", headline=True)
COVERAGE = Quantity("coverage_ratio", "Coverage, census 1 ÷ 2", ".3f", headline=True)
INTERCEPT = Quantity("intercept", "Intercept", "z.4f", headline=True)
SLOPE = Quantity("slope", "Slope", headline=True)


@dataclass(frozen=True)
class Plot:
    """Which worked columns a method's chart shows. `pages/figures` draws each kind."""

    kind: Literal["line", "ratios", "survival", "members"]
    x: str = ""
    y: str = ""
    x_title: str = ""
    y_title: str = ""
    companion: str = ""
    panel: Literal["", "sensitivity", "age-distribution", "ggb-line"] = ""


@dataclass(frozen=True, eq=False)
class Fits:
    """Any number of fits of one method: leading axes run over ranges, values or populations.

    `columns` is the worked table, a row for each of `ages`. `points` marks the rows that can be
    in a fit and `used` those that are. `error` is the relative standard error that ranks ranges.
    `curves` holds whatever else the chart draws, and `stops` the ages that other sliders can take.
    """

    figures: Mapping[str, Any]
    columns: Mapping[str, Any]
    ages: Ints
    points: Bools
    used: Bools
    error: Floats | float = np.nan
    problems: Sequence[Flag] = ()
    warnings: Sequence[Flag] = ()
    notes: Sequence[str] = ()
    curves: Mapping[str, Array] = field(default_factory=dict)
    stops: Mapping[str, Ints] = field(default_factory=dict)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(np.shape(value) for value in self.figures.values()))

    @cached_property
    def failed(self) -> Bools:
        failed = np.zeros(self.shape, dtype=bool)
        for condition, _ in self.problems:
            failed |= condition
        return failed

    def sound(self, name: str) -> Array:
        """A figure for every fit, empty where the fit failed."""
        values = np.asarray(self.figures[name])
        return np.where(self.failed, "" if values.dtype.kind == "U" else np.nan, values)

    def problem_texts(self) -> list[str]:
        """For each fit, in flat order, the first reason it failed, or nothing."""
        return [texts[0] if texts else "" for texts in self._texts(self.problems, True)]

    def warning_texts(self) -> list[list[str]]:
        return self._texts(self.warnings, ~self.failed)

    def _texts(self, flags: Sequence[Flag], where: Bools | bool) -> list[list[str]]:
        shape = self.shape
        texts: list[list[str]] = [[] for _ in range(int(np.prod(shape)))]
        for condition, text in flags:
            if not np.any(condition):
                continue
            rows = np.flatnonzero(np.broadcast_to(condition & where, shape))
            names = re.findall(r"\{(\w+)", text)
            values = {name: np.broadcast_to(self.figures[name], shape).ravel() for name in names}
            for row in rows:
                filled = text.format(**{name: values[name][row] for name in names})
                texts[row].append(space_percent(filled))
        return texts


@dataclass(frozen=True, eq=False)
class Method:
    """A method. Any module of this package that defines `METHOD` is one.

    `range_methods` names, for a second age range, the method that suggests it.
    `lowest_last_age` is the least last age of a range that counts as reasonable.
    """

    name: str
    title: str
    summary: str
    source: str
    needs: Needs
    position: int
    options: tuple[Option, ...]
    quantities: tuple[Quantity, ...]
    plot: Plot
    evaluate: Callable[[Population, Settings], Fits]
    takes_cohort_table: bool = False
    range_methods: Mapping[str, "Method"] = field(default_factory=dict)
    lowest_last_age: int = 55

    @property
    def short_title(self) -> str:
        """The abbreviation in the title's brackets, if it has one."""
        return self.title.partition("(")[2].removesuffix(")") or self.title

    @property
    def has_range(self) -> bool:
        return any(option.name == "ages" for option in self.options)

    @property
    def gives_completeness(self) -> bool:
        return self.needs is not Needs.NO_DEATHS

    def option(self, name: str) -> Option:
        for option in self.options:
            if option.name == name:
                return option
        names = ", ".join(option.name for option in self.options)
        raise OptionError(f"{self.name} has no option {name[:40]!r}. Its options are {names}.")

    def settings(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Every option's value: the given ones checked, the others at their defaults."""
        defaults = {option.name: option.default for option in self.options}
        return defaults | {name: self.option(name).parse(value) for name, value in given.items()}

    def missing(self, population: Population) -> str:
        """What the population lacks for this method; empty if nothing."""
        if population.problem:
            return population.problem
        if population.cohorts and self.takes_cohort_table:
            return ""
        lacks = []
        if len(population.censuses) > 2:
            return "It takes two censuses at most: choose a pair."
        if not population.censuses:
            lacks.append("a census by age" if self.needs is Needs.ONE_CENSUS else "two censuses")
        elif len(population.censuses) == 1 and self.needs is not Needs.ONE_CENSUS:
            lacks.append("a second census")
        if self.gives_completeness and not population.deaths:
            lacks.append("deaths by age")
        return f"It needs {' and '.join(lacks)}, which the data lack." if lacks else ""
