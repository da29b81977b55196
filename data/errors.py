"""The ways reading can stop."""

from collections.abc import Mapping


class InputError(ValueError):
    """A table that cannot be read. The message names the cause and, if there is one, the place."""


class NoTable(InputError):
    """A sheet with nothing that looks like counts by age."""


class Question(InputError):
    """The files can be read in more than one way, and only the user knows which.

    `setting` is the field of `ReadOptions` that answers it; `answers` maps a label to each value.
    """

    def __init__(self, message: str, setting: str, answers: Mapping[str, object] | None = None):
        super().__init__(message)
        self.setting = setting
        self.answers = dict(answers or {})


def quoted(text: object) -> str:
    """A user's cell, short enough for a message."""
    words = " ".join((f"{text:.15g}" if isinstance(text, float) else str(text)).split())
    return f"“{words[:40]}…”" if len(words) > 40 else f"“{words}”"
