"""How long work reports where it is, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Takes the stage's name and the share of the work done, from 0 to 1.

It may raise ``Cancelled``, so long work calls it a few times a second, from any of its threads.
"""


def silent(stage: str, done: float) -> None:
    """The progress callback of a caller who does not watch."""


def part(progress: Progress, start: float, stop: float, stage: str | None = None) -> Progress:
    """A callback for a step that fills ``start`` to ``stop`` of the whole, optionally under another name."""
    return lambda name, done: progress(stage or name, start + (stop - start) * done)
