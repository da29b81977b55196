"""The chosen methods' results for every population, with each one's own trims."""

from collections.abc import Callable

import pandas as pd

from methods.batch import estimate_all
from methods.method import Method
from methods.registry import METHODS

from .workspace import Workspace

Progress = Callable[[float], object]


def main_figure(method: Method) -> str:
    return "relative_completeness" if method.gives_completeness else "q"


def results(
    workspace: Workspace, method: Method, progress: Progress = lambda share: None
) -> pd.DataFrame:
    """The pass over everyone is kept, so a new trim costs only its own population."""
    analysis, everyone = workspace.analysis, workspace.everyone
    shared = dict(analysis.shared.get(method.name, {}))
    if workspace.batch_results.get(method.name, (None,))[0] != shared:
        workspace.batch_results[method.name] = (
            shared,
            estimate_all(method, everyone, [shared] * len(everyone), progress),
        )
    table = workspace.batch_results[method.name][1].assign(trimmed=False)
    keys = [
        key
        for key, own in analysis.own.items()
        if own.get(method.name) and key in workspace.index_of
    ]
    if not keys:
        return table
    rows = [workspace.index_of[key] for key in keys]
    own = estimate_all(
        method,
        [everyone[row] for row in rows],
        [analysis.options(key, method.name) for key in keys],
    )
    return pd.concat([table.drop(index=rows), own.set_axis(rows).assign(trimmed=True)]).sort_index()


def summary(workspace: Workspace) -> pd.DataFrame:
    """A row for each population; for each method its estimate and ages; then all remarks."""
    table = pd.DataFrame(
        [population.ids for population in workspace.everyone], index=range(len(workspace.everyone))
    )
    columns: dict[str, object] = {}
    remarks: list[list[str]] = [[] for _ in workspace.everyone]
    trimmed: list[list[str]] = [[] for _ in workspace.everyone]
    for method in (METHODS[name] for name in workspace.analysis.batch):
        found, title = results(workspace, method), method.short_title
        columns[title] = found[main_figure(method)]
        if method.has_range:
            ends = (found[end].astype("string") for end in ("first_age", "last_age"))
            columns[f"{title} ages"] = (next(ends) + "-" + next(ends)).fillna("")
        if "window" in found:
            starts = found["window"].astype("Int64")
            spans = starts.astype("string") + "-" + (starts + 14).astype("string")
            columns[f"{title} ages"] = spans.fillna("")
        if "lower" in found:
            columns |= {f"{title} low": found["lower"], f"{title} high": found["upper"]}
        for row, (problem, warnings, own) in enumerate(
            zip(found["problem"], found["warnings"], found["trimmed"], strict=True)
        ):
            remarks[row] += [f"{title}: {text}" for text in ([problem] if problem else warnings)]
            trimmed[row] += [title] * own
    columns["Own trim"] = [", ".join(titles) for titles in trimmed]
    columns["Remarks"] = [
        p.problem or " ".join(texts) for p, texts in zip(workspace.everyone, remarks, strict=True)
    ]
    return table.rename(columns=lambda name: f"{name} (label)" if name in columns else name).assign(
        **columns
    )
