"""A method's page: heading, live chart, and the working underneath."""

from functools import cache, lru_cache
from pathlib import Path

import numpy as np
import streamlit as st

from data.spreadsheets import file_name
from methods.life_table import life_tables
from methods.method import RELATIVE, Method
from methods.population import Population
from methods.prepare import UnsuitableData
from methods.registry import METHODS
from methods.run import Run

from ..figures import details
from ..figures.style import Figure
from ..live.component import show_chart
from ..live.specs import Spec, Subject, figure_spec, fit_caption, live_spec
from ..shared.frame import begin, offer_examples
from ..shared.option_controls import option_controls
from ..shared.tables import life_table_summary
from ..shared.text import say, show_table
from ..shared.workspace import Workspace

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "methods"
Frozen = tuple[tuple[str, str], ...]


def method_page(name: str, caveat: str = "") -> None:
    method = METHODS[name]
    workspace, controls = begin(method.title, method.summary, method)
    try:
        if workspace is None:
            raise UnsuitableData("No data are loaded yet.")
        options = tuple(sorted(workspace.options(method).items()))
        run, spec = _chart(
            method, workspace.population, options, workspace.subject, _borrowed(workspace, method)
        )
    except UnsuitableData as reason:
        if workspace and not method.missing(workspace.population):
            with controls:
                option_controls(workspace, method, [])
                st.button("Reset", on_click=workspace.choose, args=(method, {"reset": "1"}))
        offer_examples(str(reason), lambda population: not method.missing(population), name)
        st.markdown(_manual(name))
        return
    with controls:
        option_controls(workspace, method, run.point_ages.tolist())
    show_chart(spec, f"chart-{name}", lambda changes: workspace.choose(method, changes))
    if caveat:
        say(caveat, "info")
    doubts = len(workspace.analysis.dataset.warnings)
    notes = [
        *run.result.notes,
        *_basis_note(run),
        *([f"The Data page has {doubts} warning(s) on these counts."] if doubts else []),
    ]
    if notes:
        say(" ".join(notes), "muted")
    _tabs(workspace, run)


# Populations hash by identity, so an entry serves only those who hold the very same counts.
@lru_cache(maxsize=128)
def _chart(
    method: Method,
    population: Population,
    options: Frozen,
    subject: Subject,
    borrowed: tuple[tuple[str, Frozen], ...],
) -> tuple[Run, Spec]:
    run = Run(method, population, dict(options))
    return run, live_spec(run, subject, {name: dict(values) for name, values in borrowed})


def _borrowed(workspace: Workspace, method: Method) -> tuple[tuple[str, Frozen], ...]:
    """The values that sliders can take from other methods, at the user's trims."""
    found = []
    for option in method.options:
        values = []
        for source, label in (option.choices or {}).items() if option.figure else ():
            if source in METHODS:
                for run in workspace.runs({source: METHODS[source]}):
                    value = float(run.fits.sound(option.figure))
                    if option.limits[0] <= value <= option.limits[1]:
                        values.append((label, option.text(round(value, 6))))
            elif source == "intercensal" and len(workspace.population.censuses) == 2:
                values.append((label, source))
        found.append((option.name, tuple(values)))
    return tuple(found)


def _basis_note(run: Run) -> list[str]:
    population, result = run.population, run.result
    if result.problem or not run.method.gives_completeness:
        return []
    relative = RELATIVE.show(result.relative_completeness)
    if relative != RELATIVE.show(result.completeness):
        return [
            "Relative to the population as enumerated, which is what corrects death rates, "
            f"completeness is {relative}."
        ]
    if population.deaths and np.isnan([*population.dates, population.deaths[0].start]).any():
        return [
            "Dates are not given, so the census is taken to be at the middle of the deaths' year."
        ]
    return []


@cache
def _manual(name: str) -> str:
    return (MANUAL / f"{name}.md").read_text(encoding="utf-8").partition("\n")[2]


def _tabs(workspace: Workspace, run: Run) -> None:
    method, subject = run.method, workspace.subject

    def chart(figure: Figure, part: str) -> None:
        spec = figure_spec(figure, subject, f"{method.name} {part}")
        show_chart(spec, f"{method.name}-{part}", lambda changes: workspace.choose(method, changes))

    def life_table() -> None:
        try:
            tables = life_tables(run.population, run.result)
        except UnsuitableData as reason:
            say(str(reason), "info")
            return
        left, right = st.columns([3, 2], gap="medium")
        with left:
            chart(details.death_rates(method.title, tables, fit_caption(run)), "death-rates")
        with right:
            show_table(life_table_summary(tables), "Mortality before and after correction")
            say(
                " ".join(["From age 5: these methods say nothing of children.", *tables.notes]),
                "muted",
            )
        for column, kind in zip(
            st.columns(2, gap="medium"), ("Corrected", "Registered"), strict=True
        ):
            with column:
                st.subheader(kind, anchor=False)
                table = getattr(tables, kind.lower())
                show_table(
                    table,
                    f"{kind} life table",
                    file_name(subject.name, method.name, f"{kind} life table"),
                )

    panels = {
        "Worked table": lambda: show_table(
            run.result.table, "Worked table", file_name(subject.name, method.name)
        )
    }
    if "Residual" in run.fits.columns:
        panels["Residuals"] = lambda: chart(details.residuals(run, fit_caption(run)), "residuals")
    if method.has_range and len(run.point_ages) > 2:
        panels["Range map"] = lambda: chart(details.range_map(run, fit_caption(run)), "range-map")
    if method.gives_completeness:
        panels["Life table"] = life_table
    tabs = st.tabs([*panels, "How it works"], key=f"tabs-{method.name}", on_change="rerun")
    for tab, draw in zip(
        tabs, [*panels.values(), lambda: st.markdown(_manual(method.name))], strict=True
    ):
        if tab.open:
            with tab:
                draw()
