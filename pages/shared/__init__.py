"""State, navigation and controls that every page uses."""
