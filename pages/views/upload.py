"""Files being read: what the user gave, what they said of it, and how the last try ended."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from data.analysis import Analysis, saved_among
from data.dataset import ReadOptions, Source
from data.errors import InputError
from data.reader import read_sources

from ..shared import session
from ..shared.workspace import Workspace


@dataclass
class Upload:
    sources: list[Source] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)
    error: InputError | None = None
    loaded: Workspace | None = None
    is_saved_analysis: bool = False

    def read(self) -> None:
        """On failure the data already loaded stay as they are."""
        try:
            self.is_saved_analysis = True
            analysis = saved_among(self.sources)
            if analysis is None:
                self.is_saved_analysis = False
                dataset = read_sources(self.sources, self.options)
                # Correcting a date must not cost the trims already made.
                analysis = (
                    replace(self.loaded.analysis, dataset=dataset)
                    if self.loaded
                    else Analysis(dataset)
                )
            self.loaded, self.error = Workspace.of(analysis), None
            session.load(self.loaded)
        except InputError as error:
            self.error = error.with_traceback(None)

    def answer(self, **answers: Any) -> None:
        self.options = replace(self.options, **answers)
        self.read()


def current_upload() -> Upload:
    upload: Upload = st.session_state.setdefault("upload", Upload())
    return upload


def start_upload(sources: list[Source]) -> None:
    upload = st.session_state["upload"] = Upload(sources)
    if sources:
        upload.read()


def file_uploader(label: str, key: str, several: bool) -> None:
    def uploaded() -> None:
        files = st.session_state[key]
        files = files if several else [files] * (files is not None)
        start_upload([Source(file.name, file.getvalue()) for file in files])

    st.file_uploader(label, accept_multiple_files=several, key=key, on_change=uploaded)
