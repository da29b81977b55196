"""Data and results as tables, the same on a page, in the report and in the workbook."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from data.dates import show_date
from methods.compare import Entry
from methods.counts import Counts, group_labels
from methods.life_table import LifeTables
from methods.method import RELATIVE, Quantity
from methods.population import Flow, Population

_PROBABILITY = Quantity("q", "")
_COHORT_NAMES = ("Cohort at census 1", "Cohort at census 2", "Cohort deaths")


def counts_table(population: Population) -> pd.DataFrame:
    """The counts as they were read. Each series keeps its own age groups."""
    series: dict[str, Counts] = dict(zip(_COHORT_NAMES, population.cohorts, strict=False))
    for date, census in zip(population.dates, population.censuses, strict=True):
        series[f"Population {show_date(date)}".strip()] = census

    def period(flow: Flow) -> str:
        if np.isnan(flow.start):
            return "in one year"
        if flow.end == flow.start + 1 and flow.start.is_integer():
            return f"in {flow.start:.0f}"
        basis = "a year" if flow.given_for == 1 else "in all"
        return f"{basis}, {show_date(flow.start)} to {show_date(flow.end)}"

    for name, flows in (("Deaths", population.deaths), ("Net migrants", population.migration)):
        series |= {f"{name} {period(flow)}": flow.annual.scaled(flow.given_for) for flow in flows}
    columns = {
        name: dict(zip(group_labels(counts.ages), counts.values.round(8), strict=True))
        | ({"Unknown": np.round(counts.unknown, 8)} if counts.unknown else {})
        for name, counts in series.items()
    }
    order = {
        label: age
        for c in series.values()
        for label, age in zip(group_labels(c.ages), c.ages, strict=True)
    }
    table = pd.DataFrame(columns).sort_index(
        key=lambda labels: labels.map(lambda label: order.get(label, np.inf))
    )
    return table.rename_axis("Age").reset_index()


def life_table_summary(tables: LifeTables) -> pd.DataFrame:
    def shown(row: pd.Series) -> pd.Series:
        return row.map(Quantity("", "", ".1f" if str(row.name).startswith("e") else ".4f").show)

    return tables.summary.apply(shown, axis=1).rename_axis("Measure").reset_index()


def comparison_table(entries: Sequence[Entry], formatted: bool = True) -> pd.DataFrame:
    def number(quantity: Quantity, value: float | None) -> object:
        return quantity.show(value) if formatted else value

    return pd.DataFrame(
        {
            "Method": entry.method.short_title,
            "Ages": "{}-{}".format(*entry.result.ages) if entry.result.ages else "",
            "Relative completeness": number(RELATIVE, entry.result.relative_completeness),
            "Low": number(RELATIVE, entry.bar[0] if entry.bar else None),
            "High": number(RELATIVE, entry.bar[1] if entry.bar else None),
            "45q15": number(_PROBABILITY, entry.adult_mortality),
            "15q60": number(_PROBABILITY, entry.old_age_mortality),
            "Remarks": entry.result.problem or " ".join(entry.result.warnings),
        }
        for entry in entries
    )
