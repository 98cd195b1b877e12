"""Starts the window or a command. Qt is imported only for the window."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from te_desktop.cli.main import COMMANDS, run_command, window_parser
from te_desktop.cli.terminal import reporting_errors
from te_desktop.model.errors import TEDesktopError


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``te-desktop`` and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0] in COMMANDS:
        return reporting_errors(lambda: run_command(words[0], words[1:]))
    return reporting_errors(lambda: _show_window(words))


def _show_window(words: list[str]) -> int:
    arguments = window_parser().parse_args(words)
    if not _has_display():
        raise TEDesktopError(
            "There is no display for the window: neither DISPLAY nor WAYLAND_DISPLAY is set. Start it from a "
            f"desktop, or use a command that needs none ({', '.join(COMMANDS)}): see te-desktop --help."
        )
    try:
        from te_desktop.gui.app import run_window
    except ImportError as error:
        if "cannot open shared object file" not in str(error):
            raise
        raise TEDesktopError(
            f"The window needs a system library that is missing ({error}). "
            "The manual's page on installing lists the packages."
        ) from error
    path: Path | None = arguments.path
    return run_window(path, arguments.sample)


def _has_display() -> bool:
    """Qt aborts the process when it finds no display, so ask first."""
    if sys.platform in ("win32", "darwin"):
        return True
    needs_none = os.environ.get("QT_QPA_PLATFORM", "xcb").split(";")[0] not in ("", "xcb", "wayland")
    return needs_none or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


if __name__ == "__main__":
    sys.exit(main())
