"""Empty tables to fill in, one for each kind of data."""

_AGES = [f"{age}-{age + 4}" for age in range(0, 85, 5)] + ["85+"]
_COLUMNS = {
    "One census": ("population", "deaths"),
    "Two censuses": ("population 1", "population 2", "deaths"),
    "Cohort table": ("cohort at census 1", "cohort at census 2", "cohort deaths"),
}
TEMPLATES = {
    name: {"age": _AGES} | dict.fromkeys(columns, [""] * len(_AGES))
    for name, columns in _COLUMNS.items()
}
