"""How good the map is, and how that was found out."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from te_desktop.gui.document import Document
from te_desktop.gui.image.area import OUT_OF_DATE, PREVIEW, map_state
from te_desktop.gui.panels.confusion import ConfusionTable, percent
from te_desktop.gui.runner import Runner
from te_desktop.gui.widgets import Placeholder, as_html, named, text_label
from te_desktop.model.history import MEASURES
from te_desktop.model.results import Assessment, Outcome, Scores

_MEANINGS = {
    "oa": "Overall accuracy: the share of the scored pixels that are right.",
    "aa": "Average accuracy: the mean of the classes' producer's accuracies.",
    "f_score": "The mean of the classes' F-scores.",
    "kappa": "Cohen's κ: agreement beyond chance, where 1 is perfect and 0 is chance.",
    "ari": "Adjusted Rand index: how alike the two groupings are, whatever their names.",
}
_STATES = {
    OUT_OF_DATE: "Out of date: the strokes or settings have changed. Run again.",
    PREVIEW: "These scores are of a preview.",
}


class AccuracyPanel(Placeholder):
    def __init__(self, document: Document, runner: Runner) -> None:
        content = QWidget()
        super().__init__(content)
        self._document, self._runner = document, runner
        self._drawn: Outcome | None = None
        self._highlight: np.ndarray | None = None
        self.table = ConfusionTable()
        self.table.picked.connect(self._highlight_cell)
        layout = QHBoxLayout(content)
        layout.setContentsMargins(0, 3, 0, 2)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._make_summary())
        for signal in (document.opened, document.edited, document.settings_changed, runner.changed):
            signal.connect(self._refresh)
        document.outcome_changed.connect(self._follow_outcome)
        document.highlight_changed.connect(self._follow_highlight)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _make_summary(self) -> QScrollArea:
        self.state, self.description = text_label(role="warning"), text_label()
        self.details = text_label(role="muted")
        self.figures = {name: text_label(role="heading", wrap=False) for name in _MEANINGS}
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for column, (name, figure) in enumerate(self.figures.items()):
            figure.setAccessibleName(MEASURES[name])
            for row, label in enumerate((text_label(MEASURES[name], "muted", wrap=False), figure)):
                label.setToolTip(as_html(_MEANINGS[name]))
                grid.addWidget(label, row, column)
        summary = QWidget()
        layout = QVBoxLayout(summary)
        layout.setContentsMargins(4, 2, 6, 0)
        layout.addWidget(self.state)
        layout.addLayout(grid)
        for label in (self.description, self.details):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            layout.addWidget(label)
        layout.addStretch()
        scroller = named(QScrollArea(widgetResizable=True), "Overall scores")
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(summary)
        scroller.setFixedWidth(self.fontMetrics().horizontalAdvance("100.0%" * 6) + 14)
        return scroller

    def _refresh(self) -> None:
        outcome = self._document.outcome
        if not self.isVisible():
            return
        if outcome is None:
            self.explain("Paint some strokes and press Run. The map's scores will appear here.")
        elif outcome.assessment is None:
            self.explain(
                "Holding out strokes to score the map…" if self._runner.scoring else outcome.why_unscored
            )
        else:
            self.explain("")
            self.state.setText(_STATES.get(map_state(self._document), ""))
            self.state.setVisible(bool(self.state.text()))
            if outcome is not self._drawn:
                self._draw(outcome, outcome.assessment)
        self._drawn = outcome

    def _draw(self, outcome: Outcome, assessment: Assessment) -> None:
        scores, classes = assessment.scores, {label.number: label for label in outcome.classes}
        self.table.show_scores(scores, [classes[number] for number in scores.class_numbers])
        for name, figure in self.figures.items():
            figure.setText(_measure(scores, name))
        self.description.setText(assessment.description)
        others = {
            "More than 5 pixels from any stroke": assessment.distant,
            "Without unclassified pixels and unpainted classes": assessment.attempted,
        }
        lines = [
            f"{title}: OA {_measure(each, 'oa')}, AA {_measure(each, 'aa')}, κ {_measure(each, 'kappa')} "
            f"on {each.pixels:,} pixels."
            for title, each in others.items()
            if each
        ]
        self.details.setText("\n".join([*lines, *assessment.notes]))

    def _highlight_cell(self, true: int, mapped: int) -> None:
        """A second click on a cell takes its highlight away, and so does a click on an empty cell."""
        assessment = self._document.outcome.assessment if self._document.outcome else None
        if assessment:
            truth = assessment.truth
            mask = truth.subset((truth.labels == true) & (assessment.predicted == mapped)).raster() > 0
            again = self._highlight is not None and np.array_equal(mask, self._highlight)
            self._highlight = mask if mask.any() and not again else None
            self._document.set_highlight(self._highlight)

    def _follow_outcome(self) -> None:
        if self._highlight is not None:
            self._document.set_highlight(None)
        self._refresh()

    def _follow_highlight(self) -> None:
        if self._highlight is None or self._document.highlight is not self._highlight:
            self._highlight = None
            self.table.clearSelection()


def _measure(scores: Scores, name: str) -> str:
    value = getattr(scores, name)
    return f"{value:.3f}" if name in ("kappa", "ari") and not math.isnan(value) else percent(value)
