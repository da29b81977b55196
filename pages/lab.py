import secrets

import streamlit as st

from pages.live.component import show_chart
from pages.shared import links, session
from pages.shared.cases import CASE_PARAMETERS, STORIES, Case
from pages.shared.frame import sidebar_status, title_row
from pages.shared.navigation import ensure_app_ran, page_file
from pages.shared.text import say
from pages.views.lab import SHOWN, Lab, lab_spec

from data.errors import quoted
from methods.options import OptionError

ensure_app_ran()
if "lab" not in st.session_state:
    st.session_state["lab"] = Lab()
lab: Lab = st.session_state["lab"]


def follow_link(parameters: dict[str, str]) -> None:
    try:
        lab.open(
            Case.named(
                {name: parameters.pop(name) for name in CASE_PARAMETERS if name in parameters}
            )
        )
    except OptionError as error:
        say(f"The link's case was not opened. {error}", "warning")
    name = parameters.pop("method", STORIES[lab.case.story].method if lab.case.story else "ggb")
    if name not in SHOWN:
        say(
            f"The lab has no method {quoted(name)}, so it shows {lab.method.short_title}.",
            "warning",
        )
    lab.method = SHOWN.get(name, lab.method)
    links.apply_options(lab.workspace, lab.method, parameters)


def tell(story: str) -> None:
    lab.open(Case.named({"case": story}))
    lab.method = SHOWN[STORIES[story].method]


def new_exercise() -> None:
    lab.open(Case(seed=1 + secrets.randbelow(9999)))
    lab.method = SHOWN["ggb"]


def commit() -> None:
    lab.answer = lab.workspace.run(lab.method).result.relative_completeness


with st.container(key="heading", gap="xsmall"):
    if parameters := links.unread():
        follow_link(parameters)
    links.write(
        {**lab.case.link, "method": lab.method.name, **lab.workspace.own_options(lab.method)}
    )
    with title_row("Lab" if lab.case.seed is None else f"Exercise {lab.case.seed}"):
        story = session.bound("story", lab.case.story, lambda name: tell(name or "ideal"))
        st.selectbox(
            "Story",
            list(STORIES),
            None,
            lambda name: STORIES[name].title,
            placeholder="Tell a story",
            label_visibility="collapsed",
            width=200,
            **story,
        )
        shown = session.bound(
            "lab-method", lab.method.name, lambda name: setattr(lab, "method", SHOWN[name])
        )
        st.selectbox(
            "Method",
            list(SHOWN),
            format_func=lambda name: SHOWN[name].short_title,
            label_visibility="collapsed",
            width=185,
            **shown,
        )
        if lab.is_secret:
            st.button("Commit this answer", type="primary", on_click=commit)
        else:
            st.button("New exercise", on_click=new_exercise)
        use_data = st.button("Use this data")

    if lab.is_secret:
        say(
            "The truth is hidden. Try the methods, trim, then commit the estimate on screen. "
            "Share this page's address to give a room the same case.",
            "muted",
        )
    elif lab.answer is not None:
        truth = lab.case.simulation.truth
        say(
            f"You answered {100 * lab.answer:.1f} % and the truth is {100 * truth:.1f} %: an "
            f"error of {100 * (lab.answer - truth):+z.1f} points. {lab.case.description}.",
            "info",
        )
    else:
        own_case = (
            "Estimates are relative completeness. Falls and migration are per year. "
            "On the right, the other methods use their usual ranges."
        )
        say(STORIES[lab.case.story].look_for if lab.case.story else own_case, "muted")

if use_data:
    session.load(lab.workspace.snapshot())
    st.switch_page(page_file(lab.method.name))
sidebar_status()
options = tuple(sorted(lab.workspace.options(lab.method).items()))
show_chart(
    lab_spec(lab.case, lab.method, options, lab.is_secret),
    "chart-lab",
    lambda changes: lab.edit(dict(changes)),
)
