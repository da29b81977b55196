"""Find Chromium, or install it. Run as a module to do that ahead of the tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")


def on_path():
    return next(filter(None, map(shutil.which, NAMES)), None)


def launch(playwright):
    """Fails loudly, and never skips, where there is no browser."""
    return playwright.chromium.launch(executable_path=on_path(), args=["--disable-quic"])


def ensure():
    with sync_playwright() as playwright:
        if on_path() or Path(playwright.chromium.executable_path).exists():
            return
    if shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        subprocess.run(["apt-get", "install", "-y", "-qq", "chromium"], check=False)
    if not on_path():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__":
    ensure()
