"""Everything the browser shows for each position of each slider, worked out here in advance.

A track holds one row for each position of one slider, with the others where they are. Only one
handle can be held at a time, so that covers every drag; a release brings fresh tracks.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from methods.method import Fits, Method, Quantity
from methods.options import Option
from methods.run import used_ends

from ..figures.style import Trace

Track = dict[str, Any]
ALWAYS_CAPTIONED = ("fit", "form", "family")
_VARYING = ("x", "y", "customdata")


def jsonable(value: Any) -> Any:
    """Plain lists and numbers, with null for anything not finite."""
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind != "f":
            return value.tolist()
        finite = np.abs(value) < 1e15
        rounded = np.round(np.where(finite, value, 0.0), 7)
        return rounded.tolist() if finite.all() else np.ma.masked_array(rounded, ~finite).tolist()
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _rows(fits: Fits, values: Any) -> list[Any]:
    rows: list[Any] = np.broadcast_to(values, fits.shape).ravel().tolist()
    return rows


def headline(quantity: Quantity, fits: Fits, values: Any = None) -> dict[str, list[str]]:
    """A figure's label and text in each row. `values` stands in for a figure that `fits` lacks."""
    values = fits.sound(quantity.name) if values is None else values
    labels = [quantity.label]
    if "{window}" in quantity.label:
        labels = [
            quantity.label.format(window=f"{w:.0f}") for w in _rows(fits, fits.figures["window"])
        ]
    return {
        "labels": labels,
        "texts": [quantity.show(value) for value in _rows(fits, values)],
    }


def option_text(option: Option, value: Any) -> str:
    if isinstance(value, str):
        return (option.choices or {}).get(value, value)
    if option.name in ("growth_rate", "delta"):
        return f"{100 * value:z.{2 if round(value, 4) == value else 4}f} %"
    if isinstance(value, tuple):
        return ("-" if option.kind == "range" else ", ").join(f"{age:.0f}" for age in value)
    return f"{value:.3f}" if option.name == "coverage" else f"{value:g}"


def captions(
    method: Method,
    fits: Fits,
    settings: Mapping[str, Any],
    varied: str = "",
    values: Sequence[Any] = (),
) -> list[str]:
    """For each row, the range and every choice that a reader of the image would need."""
    ends = zip(*(_rows(fits, end) for end in used_ends(fits)), strict=True)
    parts = (
        [[f"Ages {a:.0f}-{b:.0f}" if a == a else "No ages" for a, b in ends]]
        if method.has_range
        else []
    )
    for option in method.options:
        value = settings[option.name]
        shown = option.name in ALWAYS_CAPTIONED or option.slider or option.kind == "range"
        if option.name == "ages" or not (shown or value != option.default):
            continue
        label = option.label if option.name == "window" else f"{option.label}:"
        row_values = values if option.name == varied else [value]
        texts = ["solved" if each == "solve" else option_text(option, each) for each in row_values]
        parts.append([f"{label} {text}" for text in texts])
    size = int(np.prod(fits.shape))
    return [" · ".join(part[row % len(part)] for part in parts) for row in range(size)]


def track(
    method: Method,
    fits: Fits,
    keys: Sequence[str],
    traces: Sequence[Trace],
    headlines: Sequence[Mapping[str, list[str]]],
    caption: Sequence[str],
) -> Track:
    """`keys` name the rows, as "option=value"."""
    used = np.broadcast_to(fits.used, (*fits.shape, len(fits.ages)))[..., fits.points]
    return {
        "keys": list(keys),
        "headlines": list(headlines),
        "captions": list(caption),
        "problems": fits.problem_texts(),
        "warnings": fits.warning_texts(),
        "used": ["".join(row) for row in np.where(used, "1", "0").reshape(len(keys), -1).tolist()],
        "handles": {
            option.name: jsonable(np.broadcast_to(fits.figures[option.figure], fits.shape).ravel())
            for option in method.options
            if option.figure
        },
        "patches": [
            {"trace": number, "name": name, "rows": jsonable(trace[name])}
            for number, trace in enumerate(traces)
            for name in _VARYING
            if isinstance(trace.get(name), np.ndarray) and trace[name].ndim == 2
        ],
    }
