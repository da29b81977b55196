"""Brassline's dashboard. Start it with `brassline`, or `streamlit run app.py`."""

from pages.shared.frame import surround
from pages.shared.navigation import navigate

page = navigate()
surround()
page.run()
