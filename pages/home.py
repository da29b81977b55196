import streamlit as st

from pages.shared.frame import begin
from pages.shared.navigation import page_file
from pages.shared.text import say
from pages.views.overview import available_methods, example_buttons

workspace, _ = begin(
    "Brassline",
    "What share of a population's deaths were registered, and what is mortality really? "
    "Load counts by age, pick a method, and drag the age range while the fit redraws. "
    "Your data go to no outside service.",
    picker=False,
)
st.header("Start with a published example", anchor=False)
example_buttons()
with st.container(horizontal=True):
    st.page_link(page_file("data"), label="Or load your own data", icon=":material/upload:")
    st.page_link(
        page_file("lab"),
        label="Or learn in the lab, where the truth is known",
        icon=":material/science:",
    )
st.header("What these data can feed" if workspace else "The methods", anchor=False)
if workspace:
    say(f"Loaded: {workspace.subject.name}")
available_methods(workspace)
