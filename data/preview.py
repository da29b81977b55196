"""A first look at a file, for a user who is choosing its columns by hand."""

from .columns import classify, role_name
from .dataset import Log, ReadOptions, Source
from .errors import InputError
from .files import open_sheets
from .layout import find_layout
from .sheet import Sheet, column_letter


def sheets_of(source: Source, options: ReadOptions) -> list[Sheet]:
    return open_sheets(source, options.encoding, Log())


def detected_roles(sheet: Sheet, header_row: int | None) -> tuple[int, dict[str, str]]:
    """The header row and each column's role by letter, as far as detection gets."""
    try:
        layout = find_layout(sheet, header_row)
        header_row = min(max(layout.first_row, 1), len(sheet.cells) - 1)
        columns = classify(layout, {}, Log())
    except InputError:
        columns = []
    return header_row or 1, {column_letter(column.index): role_name(column) for column in columns}
