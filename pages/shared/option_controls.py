"""Widgets for a method's options, made from their declarations."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from methods.method import Method
from methods.options import Option

from . import session
from .workspace import Workspace

IN_PLAIN_SIGHT = ("form", "fit", "adjustment")


def option_controls(workspace: Workspace, method: Method, point_ages: Sequence[int]) -> None:
    """The main choices, then the rest folded away. Ranges and sliders belong to the chart."""
    settings = method.settings(workspace.options(method))
    others = [option for option in method.options if option.kind != "range"]
    for option in others:
        if option.name in IN_PLAIN_SIGHT:
            width = 220 if option.name == "adjustment" else 160
            _control(
                workspace,
                method,
                option,
                settings[option.name],
                point_ages,
                label_visibility="collapsed",
                width=width,
            )
    with st.popover("Options"):
        for option in others:
            # A slider's stops are coarse, so a value known exactly can be typed too.
            if option.name not in IN_PLAIN_SIGHT and (option.figure or not option.slider):
                _control(
                    workspace, method, option, settings[option.name], point_ages, help=option.help
                )


def _control(
    workspace: Workspace,
    method: Method,
    option: Option,
    value: Any,
    point_ages: Sequence[int],
    **look: Any,
) -> None:
    def store(new: Any) -> None:
        text = (
            "" if new is None else option.text(tuple(sorted(new)) if isinstance(new, list) else new)
        )
        workspace.choose(method, {option.name: text})

    key = f"option-{method.name}-{option.name}"
    if option.kind == "choice":
        choices = dict(option.choices or {})
        st.selectbox(
            option.label,
            list(choices),
            format_func=choices.__getitem__,
            **session.bound(key, value, store),
            **look,
        )
    elif option.kind == "ages":
        state = session.bound(key, [age for age in value if age in point_ages], store)
        st.multiselect(option.label, point_ages, placeholder="None", **state, **look)
    else:
        low, high = map(float, option.limits)
        state = session.bound(key, value if isinstance(value, float) else None, store)
        step = 0.001 if high - low < 2 else 0.1
        st.number_input(
            option.label, low, high, None, step, "%g", placeholder="From the data", **state, **look
        )
