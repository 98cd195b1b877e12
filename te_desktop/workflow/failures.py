"""Puts a failure into words for the user."""

import os

from te_desktop.model.errors import TEDesktopError


def explain(error: Exception) -> str:
    """The cause of an error, with the file and the way out where they are known."""
    if isinstance(error, TEDesktopError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other programs, or limit the work to a region."
    if isinstance(error, OSError):
        where = (
            f"{os.fsdecode(error.filename)}: "
            if isinstance(error.filename, str | bytes | os.PathLike)
            else ""
        )
        return f"{where}{error.strerror or error}. Check the path, its permissions and the free space."
    return f"Unexpected {type(error).__name__}: {error}"
