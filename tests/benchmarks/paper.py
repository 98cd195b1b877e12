"""The paper's Indian Pines tables beside ours, as Markdown: python -m tests.benchmarks.paper [PART...]

The parts are tables (the default), training, share and noise.
"""

import sys
from dataclasses import replace

from te_desktop.io.sample import load_sample
from te_desktop.model.history import MEASURES, Study
from te_desktop.model.labels import LabelledPixels
from te_desktop.workflow.studies.design import Design
from te_desktop.workflow.studies.experiments import EXPERIMENTS
from te_desktop.workflow.studies.quantities import QUANTITIES
from te_desktop.workflow.studies.running import run_study
from te_desktop.workflow.studies.tables import caption

CUBE = load_sample()
REFERENCE = LabelledPixels.of(CUBE.labels["reference"].raster)


def finished(design: Design) -> Study:
    *_, study = run_study(CUBE, design)
    return study


def print_table(heading: str, study: Study, titles: list[str], rows: list[list[str]]) -> None:
    print(f"### {heading}\n\n{caption(study)}\n")
    for cells in (titles, ["---"] * len(titles), *rows):
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def tables() -> None:
    for experiment in EXPERIMENTS:
        study = finished(experiment.design(REFERENCE))
        rows = []
        for row in study.rows:
            pairs = zip(MEASURES, experiment.published[row.method], strict=True)
            rows.append([row.method.upper(), *(f"{row.means[m]:.4f} / {paper:.4f}" for m, paper in pairs)])
        print_table(experiment.title, study, ["Ours / paper", *MEASURES.values()], rows)


def training() -> None:
    """The same comparisons with only the training pixels known."""
    for experiment in EXPERIMENTS:
        study = finished(replace(experiment.design(REFERENCE), protocol="share"))
        rows = [[row.method.upper(), *(f"{row.means[m]:.4f}" for m in MEASURES)] for row in study.rows]
        print_table(experiment.title, study, ["Method", *MEASURES.values()], rows)


def sweep(varied: str, methods: tuple[str, ...]) -> None:
    grouped, quantity = EXPERIMENTS[1], QUANTITIES[varied]
    study = finished(
        replace(grouped.design(REFERENCE), methods=methods, varied=varied, values=quantity.values)
    )
    found = {(row.value, row.method): f"{row.means['oa']:.4f}" for row in study.rows}
    rows = [[f"{v:.6g}", *(found.get((v, method), "–") for method in methods)] for v in quantity.values]
    print_table(f"{grouped.title}: OA", study, [quantity.label, *map(str.upper, methods)], rows)


PARTS = {
    "tables": tables,
    "training": training,
    "share": lambda: sweep("known_share", ("se", "ta", "tg")),
    "noise": lambda: sweep("noise", ("pca", "le", "se", "ta", "tg")),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or ["tables"]:
        PARTS[name]()
