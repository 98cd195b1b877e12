"""Dialogs and panels are imported when they are first used, so that the window starts quickly."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any


def late(name: str, *arguments: Any) -> Callable[[], Any]:
    """A call of a function or class in this package, named like "panels.info:InfoPanel"."""
    return lambda: resolve_name(f"{__package__}.{name}")(*arguments)
