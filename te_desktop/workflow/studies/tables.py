"""A study as a table: for a CSV file, and for reading."""

import math
from collections.abc import Iterator

import numpy as np

from te_desktop.model.classes import PALETTE
from te_desktop.model.history import MEASURES, Study, StudyRow
from te_desktop.model.settings import METHODS
from te_desktop.workflow.studies.quantities import QUANTITIES

METHOD_COLOURS = dict(zip(METHODS, (PALETTE[index] for index in (4, 5, 2, 0, 6, 1, 12, 18)), strict=True))
"""A method has the same colour in every plot. These stand out on light and dark grounds."""


def csv_rows(study: Study) -> list[list[object]]:
    """The titles, and a row for each method and value. ``_sd`` is a measure's spread over the splits."""
    varied = [study.varied] if study.varied else []
    spreads = [f"{measure}_sd" for measure in MEASURES]
    titles = ["method", *MEASURES, *varied, *spreads, "seconds", "repeats", "pixels", "preset", "protocol"]

    def cells(row: StudyRow) -> list[object]:
        return [
            row.method,
            *(round(row.means[measure], 6) for measure in MEASURES),
            *(f"{row.value:.10g}" for _ in varied),
            *(round(row.spreads[measure], 6) for measure in MEASURES),
            *(round(row.seconds, 2), row.repeats, row.pixels, study.settings.preset, study.protocol),
        ]

    return [[*titles], *map(cells, study.rows)]


def readable_table(study: Study, digits: int = 4) -> list[list[str]]:
    """The titles, and then the rows with each mean and its spread."""
    varied = [QUANTITIES[study.varied].heading] if study.varied else []

    def figure(mean: float, spread: float) -> str:
        text = "–" if math.isnan(mean) else f"{mean:.{digits}f}"
        return text if math.isnan(spread) else f"{text} ± {spread:.{digits}f}"

    def cells(row: StudyRow) -> list[str]:
        figures = [figure(row.means[measure], row.spreads[measure]) for measure in MEASURES]
        return [row.method.upper(), *(f"{row.value:.6g}" for _ in varied), *figures, f"{row.seconds:.1f} s"]

    return [["Method", *varied, *MEASURES.values(), "Time"], *map(cells, study.rows)]


def best_cells(study: Study, digits: int) -> Iterator[tuple[int, int]]:
    """The row and column, in ``readable_table`` less its titles, of each measure's highest means as shown."""
    for column, measure in enumerate(MEASURES, 2 if study.varied else 1):
        means = np.array([round(row.means[measure], digits) for row in study.rows])
        best = np.flatnonzero(means == np.nanmax(means, initial=-1))
        if len(best) < len(means):
            yield from ((int(row), column) for row in best)


def caption(study: Study) -> str:
    """How the figures were obtained, and on how many pixels."""
    first = study.rows[0]
    splits = f"Mean ± standard deviation over {first.repeats} splits, each" if first.repeats > 1 else "Scored"
    unfinished = "" if study.complete else " Not finished."
    return f"{study.protocol} {splits} on {first.pixels:,} pixels.{unfinished}"
