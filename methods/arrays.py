"""Array helpers. Age is always the last axis; leading axes hold ranges or populations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Array = NDArray[Any]


def sum_above(values: Floats) -> Floats:
    """The sum of each entry and all later ones."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def per_age(value: Floats | float) -> Floats:
    """Give one value per fit an age axis, so that it broadcasts against counts."""
    return np.asarray(value, dtype=float)[..., None]


def pad(values: Floats, before: int = 0, after: int = 0, fill: float = np.nan) -> Floats:
    """Add entries, empty by default, at the youngest and oldest ages."""
    size = values.shape[-1]
    padded = np.full((*values.shape[:-1], before + size + after), fill)
    padded[..., before : before + size] = values
    return padded


def mean_of(values: Floats, used: Bools) -> Floats:
    return np.where(used, values, 0.0).sum(axis=-1) / used.sum(axis=-1)


def deviations(values: Floats, used: Bools) -> Floats:
    """Distances from the mean of the used entries; zero for the others."""
    return np.where(used, values - per_age(mean_of(values, used)), 0.0)


def variance_of(values: Floats, used: Bools) -> Floats:
    return (deviations(values, used) ** 2).sum(axis=-1) / used.sum(axis=-1)


def median_of(values: Floats, used: Bools) -> Floats:
    values, used = np.broadcast_arrays(values, used)
    ordered = np.sort(np.where(used, values, np.nan), axis=-1)
    count = used.sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)
