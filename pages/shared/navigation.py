"""The pages, grouped by the data a user has."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from methods.method import Needs
from methods.registry import METHODS

PAGES = Path(__file__).resolve().parents[1]
_FIRST = {"home": "Start", "data": "Data", "checks": "Data checks", "lab": "Lab"}
_LAST = {"compare": "Compare", "all-areas": "All areas", "report": "Save and report"}


def page_file(name: str) -> Path:
    return PAGES / f"{name}.py"


def navigate() -> StreamlitPage:
    """Show the menu, and return the page that the URL names."""
    groups = {"": _FIRST}
    for needs in Needs:
        groups[needs.value] = {
            name: m.short_title for name, m in METHODS.items() if m.needs is needs
        }
    groups["The answer"] = _LAST
    menu = {
        group: [
            st.Page(page_file(name), title=title, default=name == "home")
            for name, title in pages.items()
        ]
        for group, pages in groups.items()
    }
    st.session_state["navigated"] = True
    page = st.navigation(menu, expanded=True)
    st.set_page_config(f"{page.title} · Brassline", "📈", layout="wide", initial_sidebar_state=230)
    return page


def ensure_app_ran() -> None:
    """Start again from app.py if Streamlit skipped it.

    Until a server has seen `st.navigation` once, it runs a deep link's page file directly.
    """
    if not st.session_state.get("navigated"):
        navigate()
        st.rerun()
