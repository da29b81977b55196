"""Read a workbook from standard input and write its sheets as JSON lines.

This runs as a process of its own, because a damaged or vastly sparse workbook can make the native
reader abort, which must not take the dashboard with it. Arguments: the most cells, the most sheets.
"""

import datetime
import io
import json
import sys

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

MEMORY_LIMIT = 3 * 2**30


def plain(cell: object) -> str | float:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell)


def main(most_cells: int, most_sheets: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        sys.exit("password")
    if len(workbook.sheet_names) > most_sheets:
        sys.exit("too many sheets")
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            sys.exit("too many cells")
        rows = [[plain(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        print(json.dumps([about.name, rows]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
