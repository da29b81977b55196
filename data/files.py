"""Open a file of any supported kind as sheets of cells. The bytes decide, not the file's name."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from .dataset import Log, Source
from .encoding import decode
from .errors import InputError
from .sheet import MAX_BYTES, MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES, Sheet, check_size, grid
from .text_files import split_text

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_SECONDS = 120
_TOO_MANY_CELLS = f"spans more than {MAX_CELLS:,} cells, the most that can be read"
_WORKBOOK_FAULTS = {
    "password": "is protected by a password: save a copy without one",
    "too many sheets": f"has more than {MAX_SHEETS} sheets, the most that can be read",
    "too many cells": _TOO_MANY_CELLS,
    "Cell limit": _TOO_MANY_CELLS,
    "memory allocation": f"is damaged or {_TOO_MANY_CELLS}",
    "MemoryError": _TOO_MANY_CELLS,
}


def load(path: str | Path) -> Source:
    path = Path(path)
    try:
        with path.open("rb") as file:
            _check_bytes(path.name, path.stat().st_size)
            return Source(path.name, file.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None


def open_sheets(source: Source, encoding: str | None, log: Log) -> list[Sheet]:
    _check_bytes(source.name, len(source.content))
    if source.content.startswith(_ZIP):
        _check_unpacked_size(source)
    if source.content.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook_sheets(source)
    text = decode(source, encoding, log)
    if not text or text.isspace():
        raise InputError(f"{source.name} is empty.")
    return [split_text(source.name, text, log)]


def _check_bytes(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} is larger than {MAX_BYTES >> 20} MB, the most that can be read.")


def _check_unpacked_size(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{source.name} is a damaged workbook: save it again.") from None
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source.name} unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, "
            "the most that can be read."
        )


def _workbook_sheets(source: Source) -> list[Sheet]:
    script = Path(__file__).with_name("workbook_process.py")
    # -P keeps this folder, whose numbers.py would hide Python's own, off the module path.
    command = [sys.executable, "-P", str(script), str(MAX_CELLS), str(MAX_SHEETS)]
    try:
        done = subprocess.run(
            command, input=source.content, capture_output=True, timeout=_WORKBOOK_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"{source.name} took more than {_WORKBOOK_SECONDS} seconds to open: save it as CSV."
        ) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace")
        fault = next(
            (text for sign, text in _WORKBOOK_FAULTS.items() if sign in said),
            "is damaged, or is not an xlsx, xls or ods workbook (unpack a zip file first)",
        )
        raise InputError(f"{source.name} {fault}.")
    sheets = []
    for line in done.stdout.splitlines():
        name, rows = json.loads(line)
        width = max(map(len, rows), default=0)
        check_size(source.name, len(rows), width)
        sheets.append(Sheet(source.name, name, grid(rows, width)))
    return sheets
