"""File names made from users' text."""

import re

from te_desktop.model.cube import Cube


def safe_name(text: str) -> str:
    """The text with "_" for each character that some system's file names cannot hold."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", text)


def file_stem(cube: Cube) -> str:
    """What to suggest as the name of files made from this cube."""
    return safe_name(cube.path.stem if cube.path else cube.name)
