"""Where preferences, logs and autosaves are kept."""

import os
from pathlib import Path

import platformdirs


def user_folder(*parts: str) -> Path:
    """A folder, made if need be, below ``TE_DESKTOP_HOME`` or else the platform's place for app data."""
    home = os.environ.get("TE_DESKTOP_HOME") or platformdirs.user_data_dir("te-desktop", appauthor=False)
    folder = Path(home, *parts)
    folder.mkdir(parents=True, exist_ok=True)
    return folder
