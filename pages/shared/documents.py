"""What an analyst takes away: the Excel workbook and the HTML report."""

import json
from collections.abc import Iterator
from html import escape
from pathlib import Path

import pandas as pd

from data.spreadsheets import workbook
from data.tidy import ages_across
from methods.compare import Entry, compare, diagnose
from methods.life_table import LifeTables, life_tables
from methods.prepare import UnsuitableData
from methods.registry import METHODS
from methods.run import Run

from ..figures import comparison, details
from ..live.component import PLOTLY_FOLDER, script
from ..live.frames import option_text
from ..live.specs import Spec, figure_spec, fit_caption, fit_spec
from . import all_areas
from .frame import page_css
from .tables import comparison_table, counts_table, life_table_summary
from .text import list_html, table_html
from .workspace import Workspace

REPORT_CSS = Path(__file__).with_name("report.css")


def compared(workspace: Workspace) -> list[Entry]:
    return compare(
        workspace.population, {method: workspace.options(method) for method in METHODS.values()}
    )


def _life_tables(run: Run) -> LifeTables | None:
    try:
        return life_tables(run.population, run.result)
    except UnsuitableData:
        return None


def _choices(run: Run) -> Iterator[tuple[str, str]]:
    for option in run.method.options:
        value = run.result.options[option.name]
        yield (
            option.label,
            "from the data" if value is None else option_text(option, value) or "none",
        )


def excel_workbook(workspace: Workspace) -> bytes:
    dataset, runs = workspace.analysis.dataset, workspace.runs(METHODS)
    about = [("Population", workspace.subject.name), ("Source", dataset.source)]
    about += [("Note", text) for text in dataset.notes] + [
        ("Warning", text) for text in dataset.warnings
    ]
    figures = [
        (
            run.method.short_title,
            quantity.label.format(window="x"),
            run.result.figures.get(quantity.name),
        )
        for run in runs
        for quantity in run.method.quantities
    ]
    options = [(run.method.short_title, *choice) for run in runs for choice in _choices(run)]
    sheets = {
        "About": pd.DataFrame(about, columns=["Item", "Text"]),
        "Inputs": counts_table(workspace.population),
        "Options": pd.DataFrame(options, columns=["Method", "Option", "Value"]),
        "Results": pd.DataFrame(figures, columns=["Method", "Figure", "Value"]),
        "Comparison": comparison_table(compared(workspace), formatted=False),
    }
    for run in runs:
        sheets[run.method.name] = run.result.table
        if tables := _life_tables(run):
            both = tables.registered.merge(
                tables.corrected, on="Age", suffixes=(" registered", " corrected")
            )
            sheets[f"{run.method.name} life table"] = both
    if workspace.analysis.batch:
        sheets["All areas"] = all_areas.summary(workspace)
    if len(workspace.everyone) > 1:
        sheets["All inputs"] = ages_across(dataset)
    return workbook(sheets)


def html_report(workspace: Workspace) -> bytes:
    """One file that needs no network: plotly.js is inside it, and draws the charts as images."""
    dataset, subject, entries = workspace.analysis.dataset, workspace.subject, compared(workspace)
    charts: list[Spec] = []

    def chart(spec: Spec) -> str:
        charts.append(spec)
        return f'<img alt="{escape(spec["title"])}" data-chart="{len(charts) - 1}">'

    parts = [f"<h1>Completeness of death registration</h1><h2>{escape(subject.name)}</h2>"]
    if any(entry.result.relative_completeness for entry in entries):
        parts.append(chart(figure_spec(comparison.methods_compared(entries), subject)))
    parts += [
        table_html(comparison_table(entries), "Results"),
        list_html(diagnose(workspace.population, entries)),
    ]
    parts += ["<section><h2>Data</h2>", table_html(counts_table(workspace.population), "Counts")]
    source = [f"Source: {dataset.source}."] if dataset.source else []
    parts += [
        list_html([*source, *dataset.notes, *(f"Warning: {w}" for w in dataset.warnings)]),
        "</section>",
    ]
    for run in workspace.runs(METHODS):
        result, method = run.result, run.method
        figures = [
            f"{q.label.format(window=int(result.figures.get('window', 0)))} "
            f"{q.show(result.figures[q.name])}"
            for q in method.quantities
            if q.headline and not result.problem
        ]
        remarks = [
            f"No estimate. {result.problem}"
            if result.problem
            else f"Result: {'; '.join(figures)}.",
            f"Choices: {'; '.join(': '.join(choice) for choice in _choices(run))}.",
            *(f"Warning: {text}" for text in result.warnings),
            *result.notes,
            f"Source: {method.source}.",
        ]
        parts += [
            f"<section><h2>{method.title}</h2>",
            chart(fit_spec(run, subject)),
            list_html(remarks),
        ]
        parts.append(table_html(result.table, f"{method.title}: worked table"))
        if tables := _life_tables(run):
            parts += [
                "<h3>Mortality before and after correction</h3>",
                table_html(
                    life_table_summary(tables).set_index("Measure").T.reset_index(names="Rates"),
                    f"{method.title}: mortality",
                ),
            ]
            if run.method.name == "combined":
                parts.append(
                    chart(
                        figure_spec(
                            details.death_rates(method.title, tables, fit_caption(run)), subject
                        )
                    )
                )
        parts.append("</section>")
    if workspace.analysis.batch:
        parts += [
            "<section><h2>All areas</h2>",
            table_html(all_areas.summary(workspace), "All areas"),
            "</section>",
        ]

    plotly = (PLOTLY_FOLDER / "plotly.min.js").read_text(encoding="utf-8")
    specs = json.dumps(charts).replace("<", "\\u003c")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(subject.name)}: Brassline "
        f"report</title><style>{page_css()}{REPORT_CSS.read_text()}</style>"
        f"</head><body><main>{''.join(parts)}</main><script>{plotly}</script>"
        f'<script type="application/json" id="charts">{specs}</script>'
        f'<script type="module">{script("labels", "figure", "report")}</script></body></html>'
    ).encode()
