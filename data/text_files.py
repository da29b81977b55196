"""Split delimited or aligned text into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from .ages import parse_age
from .dataset import Log
from .errors import InputError
from .numbers import looks_numeric
from .sheet import MAX_COLUMNS, Array, Sheet, check_size, grid

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas"}
_WIDE_GAPS = re.compile(r"\S+(?:[ \xa0\u202f]\S+)*")
_ANY_GAP = re.compile(r'"[^"]*"|[^ \t]+')
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_LONGEST_LINE = 1_000_000
_SAMPLE_LINES = 200
_BLOCK = 2_000
Splitter = str | re.Pattern[str]


def split_text(file: str, text: str, log: Log) -> Sheet:
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    check_size(file, text.count("\n"), 1)
    sample = [line[:20_000] for line in text[:400_000].split("\n")[:_SAMPLE_LINES]]
    splitters: list[Splitter] = [*_SEPARATORS, _WIDE_GAPS, _ANY_GAP]
    splitter = max(splitters, key=lambda splitter: _cleanness(sample, splitter))
    if isinstance(splitter, str):
        check_size(file, 1, sample[0].count(splitter), text.count(splitter))
        if splitter != ",":
            log.note(f"{file}: columns are separated by {_SEPARATORS[splitter]}.")
        rows = _delimited(file, text, splitter)
    else:
        log.note(f"{file}: columns are separated by spaces.")
        rows = _aligned(file, text, splitter, sample)
    return Sheet(file, "", _collect(file, rows))


def _cleanness(sample: list[str], splitter: Splitter) -> tuple[float, bool]:
    """The share of cells with digits that are a number or an age, were the text split this way."""
    if isinstance(splitter, str):
        rows = [
            next(csv.reader([line], delimiter=splitter, skipinitialspace=True)) for line in sample
        ]
    else:
        rows = [splitter.findall(line) for line in sample]
    rows = [row for row in rows if any(char.isdigit() for cell in row for char in cell)]
    widths = Counter(map(len, rows))
    if not rows or max(widths) < 2:
        return 0.0, False
    cells = [cell.strip() for row in rows for cell in row[:40] if re.search(r"\d", cell)]
    clean = sum(looks_numeric(cell) or parse_age(cell) is not None for cell in cells)
    width, regular = widths.most_common(1)[0]
    if width < 2 or not clean:
        return 0.0, False
    if isinstance(splitter, str) and splitter != "," and regular > 0.6 * len(rows):
        # Tabs, semicolons and bars do not turn up this regularly by chance; commas and spaces do.
        return 1 + clean / len(cells), True
    return clean / len(cells) * (0.75 if splitter is _ANY_GAP else 1), isinstance(splitter, str)


def _lines(file: str, text: str) -> Iterator[str]:
    for number, match in enumerate(_LINE.finditer(text), start=1):
        if match.end() - match.start() > _LONGEST_LINE:
            raise InputError(
                f"{file}, row {number}: the line has over {_LONGEST_LINE:,} characters."
            )
        yield match[0]


def _delimited(file: str, text: str, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(file, text), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            if len(row) > MAX_COLUMNS:
                check_size(file, 1, len(row))
            yield row
    except csv.Error:
        raise InputError(
            f"{file}, row {reader.line_num}: a cell is too long; a quotation mark may be unclosed."
        ) from None


def _aligned(file: str, text: str, cell: re.Pattern[str], sample: list[str]) -> Iterator[list[str]]:
    """A row with too few cells has each put under the nearest column of a full row."""
    samples = [list(cell.finditer(line)) for line in sample if re.search(r"\d", line)]
    width = Counter(map(len, samples)).most_common(1)[0][0]
    spans = [match.span() for match in next(row for row in samples if len(row) == width)]
    for line in _lines(file, text):
        found = list(cell.finditer(line.rstrip("\n")))
        check_size(file, 1, len(found))
        row = [match[0].strip('"') for match in found]
        if 1 < len(found) < width <= 100:
            placed = [""] * width
            for match, content in zip(found, row, strict=True):
                start, end = match.span()
                gaps = [min(abs(start - left), abs(end - right)) for left, right in spans]
                column = gaps.index(min(gaps))
                placed[column] = f"{placed[column]} {content}".strip()
            row = placed
        yield row


def _collect(file: str, rows: Iterable[list[str]]) -> Array:
    """Build the grid block by block, with equal cells sharing one string, to bound memory."""
    blocks: list[Array] = []
    height = width = 0
    rows = iter(rows)
    while block := list(islice(rows, _BLOCK)):
        height, width = height + len(block), max(width, *map(len, block))
        check_size(file, height, width)
        seen: dict[str, str] = {}
        blocks.append(
            grid(
                [[seen.get(c) or seen.setdefault(c, c.strip()) for c in row] for row in block],
                width,
            )
        )
    cells = np.full((height, width), "", dtype=object)
    top = 0
    for part in blocks:
        cells[top : top + len(part), : part.shape[1]] = part
        top += len(part)
    return cells
