"""The larger parts of pages, so that each page script stays short."""
