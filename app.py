"""Brassline's dashboard. Start it with `brassline`, or `streamlit run app.py`."""

import streamlit as st

from pages.shared.frame import surround
from pages.shared.navigation import navigate

page = navigate()
st.set_page_config(f"{page.title} · Brassline", "📈", layout="wide", initial_sidebar_state=230)
surround()
page.run()
