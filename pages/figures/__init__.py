"""Results as Plotly figures, in plain dictionaries: validating them would slow every rerun."""
