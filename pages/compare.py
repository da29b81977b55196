import streamlit as st

from pages.figures.comparison import methods_compared
from pages.live.component import show_chart
from pages.live.specs import figure_spec
from pages.shared.documents import compared
from pages.shared.frame import begin, offer_examples, require_data
from pages.shared.tables import comparison_table
from pages.shared.text import csv_button, list_html, say, show_table

from data.spreadsheets import file_name
from methods.compare import diagnose

workspace = require_data(
    begin("Compare", "Every method these data can feed, at your current trims.")[0]
)
entries = compared(workspace)
if not entries:
    reason = (
        workspace.population.problem or "These data feed no method: add deaths or a second census."
    )
    offer_examples(reason, lambda example: len(example.censuses) == 2)
    st.stop()

if any(entry.result.relative_completeness for entry in entries):
    show_chart(figure_spec(methods_compared(entries), workspace.subject), "compare")
st.header("What it suggests", anchor=False)
st.html(list_html(diagnose(workspace.population, entries)))
show_table(comparison_table(entries), "The methods compared")
say(
    "Low and high are the spread over reasonable ranges; for the combined estimate, its 90 % "
    "interval.",
    "muted",
)
csv_button(
    comparison_table(entries, formatted=False), file_name(workspace.subject.name, "comparison")
)
