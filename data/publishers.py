"""The habits of two publishers' files: UNdata's Demographic Yearbook, and the HMD's text files."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .dataset import CENSUS, DEATHS, Log
from .errors import InputError
from .sheet import Sheet, text_of

_UNDATA = ("Country or Area", "Year", "Sex", "Age", "Record Type", "Value")


def standardised(sheet: Sheet, log: Log) -> Sheet:
    """The sheet with such habits undone. Rows stay where they were, so messages still fit."""
    if len(sheet.cells) < 3:
        return sheet
    first_row = [text_of(cell) for cell in sheet.cells[0]]
    if set(_UNDATA) <= set(first_row):
        return _undata(sheet, first_row, log)
    title = " ".join(filter(None, first_row))
    if re.search(r"(Population size|Deaths|Exposure to risk|Death rates|Life tables) \(", title):
        for row, cells in enumerate(sheet.cells[:5]):
            if list(cells[:2]) == ["Year", "Age"]:
                return _mortality_database(sheet, title, row, log)
    return sheet


def _undata(sheet: Sheet, header: list[str], log: Log) -> Sheet:
    """Keep one record for each year: a census before an estimate, then the latest source."""
    cells = sheet.cells.copy()
    table = (
        pd.DataFrame(cells[1:], columns=header)
        .loc[:, lambda t: ~t.columns.duplicated()]
        .map(text_of)
    )
    kind = table["Record Type"]
    is_census = kind.str.startswith("Census")
    is_deaths = kind.str.contains("tabulated by year", case=False)
    keep = (table["Age"] != "") & (table["Value"] != "")
    says_deaths = "death" in sheet.file.lower()
    if is_census.any() and not says_deaths:
        estimates = keep & ~is_census & ~is_deaths
        if estimates.any():
            log.note(f"{sheet.title}: only census records were used, not estimates or surveys.")
        keep &= ~estimates

    year = [table[name] for name in ("Country or Area", "Year")] + [is_deaths]
    record = kind + ", source year " + table.get("Source Year", "")
    rank = record.str[-4:].where(keep, "")
    latest = record.where(keep & (rank == rank.groupby(year).transform("max")))
    chosen = latest.groupby(year).transform("first")
    for country, when, text in set(
        zip(*(c[keep & (record != chosen)] for c in (*year[:2], chosen)), strict=True)
    ):
        log.note(f"{country} has several records for {when}; used: {text}.", "chosen records")
    keep &= record == chosen

    record_column = header.index("Record Type")
    cells[1:, record_column] = np.where(is_deaths | says_deaths, DEATHS, CENSUS)
    cells[1:][~keep.to_numpy()] = ""
    return replace(sheet, cells=cells)


def _mortality_database(sheet: Sheet, title: str, header_row: int, log: Log) -> Sheet:
    if re.search(r"Death rates|Life tables", title):
        raise InputError(
            f"{sheet.title} holds rates. Use the database's Deaths and Population files."
        )
    if "cohort" in title.lower() or "Lexis" in title:
        raise InputError(f"{sheet.title} is by cohort. Use the database's files by period.")
    cells = sheet.cells.copy()
    cells[:header_row] = ""
    cells[0, 0] = DEATHS if "Deaths (" in title else CENSUS
    if "Population size" in title:
        log.note(f"{sheet.title}: the Human Mortality Database's populations are for 1 January.")
        for row in cells[header_row + 1 :]:
            year = text_of(row[0])
            if year.endswith("-"):
                row[:] = ""
                log.note(f"For {year[:-1]}, the population after the change of territory was used.")
            elif year:
                row[0] = f"{year.removesuffix('+')}.0"
    return replace(sheet, cells=cells)
