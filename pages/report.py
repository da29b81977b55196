from collections.abc import Callable

import streamlit as st

from pages.live.component import zip_button
from pages.live.specs import fit_spec
from pages.shared.documents import excel_workbook, html_report
from pages.shared.frame import begin, require_data
from pages.shared.text import say
from pages.views.data_entry import outcome
from pages.views.upload import current_upload, file_uploader

from data.analysis import dumps
from data.spreadsheets import file_name
from methods.registry import METHODS


def explained(text: str) -> st.delta_generator.DeltaGenerator:
    control, explanation = st.columns([1, 2], vertical_alignment="center")
    with explanation:
        say(text)
    return control


def offer(label: str, text: str, make: Callable[[], bytes], name: str) -> None:
    explained(text).download_button(label, make, name, on_click="ignore", width="stretch")


workspace, _ = begin("Save and report", "Everything follows your current trims.")
if workspace:
    # Downloads are made on another thread, so they get choices that cannot change under them.
    frozen = workspace.snapshot()
    name = file_name(frozen.subject.name)
    offer(
        "Save the analysis",
        "One JSON file with all the data and every choice. A reload drops whatever is not saved.",
        lambda: dumps(frozen.analysis),
        f"{file_name(frozen.analysis.dataset.title)}.brassline.json",
    )
    offer(
        "HTML report",
        "Data, charts, trims, results, warnings and sources. It opens offline and prints.",
        lambda: html_report(frozen),
        f"{name}_report.html",
    )
    offer(
        "Excel workbook",
        "Inputs, options, results, each worked table and the life tables.",
        lambda: excel_workbook(frozen),
        f"{name}.xlsx",
    )
    if specs := [fit_spec(run, frozen.subject) for run in frozen.runs(METHODS)]:
        with explained("Each method's chart as a PNG, in one zip file."):
            zip_button(specs, f"{name}_charts", "All charts (zip)")

st.header("Reopen", anchor=False)
file_uploader("A saved analysis")
if current_upload().is_saved_analysis or current_upload().error:
    outcome(current_upload())
require_data(workspace)
