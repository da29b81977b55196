"""Estimates side by side: of several methods, or of many populations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.arrays import Floats, per_age
from methods.compare import Entry

from .style import (
    BLUE,
    GREEN,
    ON_PANEL,
    ORANGE,
    PERCENT,
    Figure,
    Trace,
    axis,
    dots,
    extent,
    layout,
    line,
    named_rows,
    pair,
    plain,
    rule,
)

MOST_NAMED_ROWS = 60
BASIS = "Relative completeness"


def methods_compared(entries: Sequence[Entry]) -> Figure:
    entries = [entry for entry in entries if entry.result.relative_completeness is not None]
    values = [entry.result.figures["relative_completeness"] for entry in entries]
    rows = list(range(len(entries)))
    traces = []
    for name, colour, is_interval in (
        ("Spread over reasonable ranges", BLUE, False),
        ("90 % interval", ORANGE, True),
    ):
        spans = [
            (row, e.bar)
            for row, e in enumerate(entries)
            if e.bar and e.method.has_range != is_interval
        ]
        x = [value for _, bar in spans for value in (*bar, None)]
        y = [value for row, _ in spans for value in (row, row, None)]
        traces += [line(name, x, y, colour, width=9, opacity=0.4)] if spans else []
    traces.append(dots("Estimate", values, rows, BLUE, size=12, hoverinfo="x"))

    def beside(text: str, column: int, **place: Any) -> dict[str, Any]:
        return {
            "text": text,
            "xref": "paper",
            "x": 1,
            "xanchor": "right",
            "xshift": 68 * (column + 1),
            "showarrow": False,
        } | place

    notes = [
        beside(f"<b>{name}</b>", n, yref="paper", y=1, yanchor="bottom")
        for n, name in enumerate(("Estimate", "45q15", "15q60"))
    ]
    for row, (entry, value) in enumerate(zip(entries, values, strict=True)):
        mortality = [
            "–" if q is None or np.isnan(q) else f"{q:.4f}"
            for q in (entry.adult_mortality, entry.old_age_mortality)
        ]
        notes += [
            beside(text, n, y=row) for n, text in enumerate([f"{100 * value:.1f} %", *mortality])
        ]
    limits = extent(values, 1.0, *(entry.bar for entry in entries if entry.bar))
    axes = layout(
        axis(BASIS, limits, tickformat=PERCENT, hoverformat=".1%"),
        named_rows([entry.method.short_title for entry in entries]),
        shapes=[rule(1.0, "x")],
        annotations=notes,
        margin={"r": 210},
    )
    caption = "Each method at its current trim; 45q15 and 15q60 are corrected by its estimate"
    return Figure("The methods compared", traces, axes, caption, height=110 + 30 * len(entries))


def ranked(title: str, names: Sequence[str], values: Floats, trimmed: Sequence[bool]) -> Figure:
    """Populations in order of their estimate; a click opens one. `values` is NaN where none."""
    order = np.argsort(-values, kind="stable")[: np.isfinite(values).sum()]
    ranks, is_trimmed = np.arange(len(order)), np.array(trimmed, dtype=bool)[order]
    named = len(order) <= MOST_NAMED_ROWS
    traces = [
        dots(
            label,
            values[order[rows]],
            ranks[rows] + (not named),
            colour,
            symbol,
            10 if named or colour == ORANGE else 5,
            customdata=order[rows],
            hovertext=[f"{plain(names[i])}: {values[i]:.3f}<br>Click to open" for i in order[rows]],
            hoverinfo="text",
            meta={"click": "open"},
        )
        for label, rows, colour, symbol in (
            ("As run on all", ~is_trimmed, BLUE, "circle"),
            ("Own trim", is_trimmed, ORANGE, "diamond"),
        )
        if rows.any()
    ]
    y = (
        named_rows([names[i][:40] for i in order])
        if named
        else axis("Rank", autorange="reversed", tickformat=",d")
    )
    is_share = title.startswith(BASIS)
    x = axis(title.partition(",")[0], tickformat=PERCENT if is_share else "")
    caption = f"{len(order):,} of {len(values):,} populations have an estimate"
    axes = layout(x, y, any(trimmed), shapes=[rule(1.0, "x")] if is_share else [])
    return Figure(
        title, traces, axes, caption, height=max(110 + 19 * len(order), 240) if named else 460
    )


def against_truth(estimates: Floats, truth: Floats | float, shown: int) -> list[Trace]:
    """A side panel: every method's estimate, the one on screen marked, and the true value."""
    rows = np.arange(estimates.shape[-1])
    # An estimate beyond the axis stays in sight at its edge.
    inside = np.clip(estimates, 0.31, 1.29)
    return [
        line("Truth", pair(truth, truth), [-1, len(rows)], GREEN, width=3, **ON_PANEL),
        dots(
            "",
            inside,
            rows,
            BLUE,
            customdata=estimates,
            hovertemplate="%{customdata:.1%}<extra></extra>",
            hoverinfo="all",
            **ON_PANEL,
        ),
        dots(
            "",
            per_age(inside[..., shown]),
            [shown],
            ORANGE,
            "diamond",
            14,
            hoverinfo="skip",
            **ON_PANEL,
        ),
    ]


def against_truth_layout(main: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return main | {
        "xaxis": main["xaxis"] | {"domain": [0, 0.62]},
        "xaxis2": axis(BASIS, [0.3, 1.3], tickformat=PERCENT, domain=[0.66, 1], anchor="y2"),
        "yaxis2": named_rows(names)
        | {"anchor": "x2", "side": "right", "automargin": False, "dtick": 1},
        "margin": {"r": 150},
    }
