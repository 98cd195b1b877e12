"""The legend, which floats over the canvas and explains the layers that are shown."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QGradient, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from te_desktop.gui.document import Document
from te_desktop.gui.image.layers import ERROR_COLOUR, HIGHLIGHT_COLOUR, RAMP_STOPS, map_classes
from te_desktop.gui.image.view import View
from te_desktop.gui.theme import colours

LEGEND_ROOM = 195
"""The width that a legend of classes may take."""

_MARGIN = 7
_WIDEST_NAME = 150
_RAMP_WIDTH = 44


class Legend(QWidget):
    def __init__(self, document: Document, view: View, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._view = document, view
        self.entries: list[tuple[QBrush, str]] = []
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAccessibleName("Legend")
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.setFont(font)

    def refresh(self, room: QRect) -> None:
        """List what is shown, in the top right corner of ``room``."""
        self.entries = self._wanted() if self._view.legend else []
        fitting = max((room.height() - 2 * _MARGIN) // self._line, 1)
        if len(self.entries) > fitting:
            self.entries[fitting - 1 :] = [(QBrush(), f"and {len(self.entries) - fitting + 1} more")]
        self.setVisible(bool(self.entries))
        if self.entries:
            width = 2 * _MARGIN + max(self._key_width(key) + self._name_width(n) for key, n in self.entries)
            self.setGeometry(
                room.right() - width, room.top(), width, len(self.entries) * self._line + 2 * _MARGIN
            )
            self.setAccessibleDescription(", ".join(name for _, name in self.entries))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        backing = QColor(colours().base)
        backing.setAlpha(225)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(self.rect(), 6, 6)
            for place, (key, name) in enumerate(self.entries):
                top, indent = _MARGIN + place * self._line, self._key_width(key)
                painter.setPen(QColor(128, 128, 128, 110) if key != QBrush() else QColor("transparent"))
                painter.setBrush(key)
                painter.drawRoundedRect(QRectF(_MARGIN + 0.5, top + 2.5, indent - 7, self._line - 5), 2, 2)
                painter.setPen(QColor(colours().text))
                shown = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME)
                line = QRect(_MARGIN + indent, top, self.width(), self._line)
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, shown)

    @property
    def _line(self) -> int:
        return self.fontMetrics().height() + 3

    def _key_width(self, key: QBrush) -> int:
        return _RAMP_WIDTH if key.gradient() else self._line + 2

    def _name_width(self, name: str) -> int:
        return min(self.fontMetrics().horizontalAdvance(name), _WIDEST_NAME)

    def _wanted(self) -> list[tuple[QBrush, str]]:
        document, view, entries = self._document, self._view, []
        if document.highlight is not None:
            entries.append((QBrush(QColor(HIGHLIGHT_COLOUR)), "Highlighted (Esc clears)"))
        if view.shows("errors"):
            entries.append((QBrush(QColor(ERROR_COLOUR)), "Wrong on the map"))
        if view.shows("membership") and (label := document.labelling.find(document.current_class)):
            entries.append((_ramp_brush(), f"μ 0–1: {label.name}"))
        if view.shows("confidence"):
            entries.append((_ramp_brush(), "Confidence 0–1"))
        mapped = document.outcome.result.class_numbers if view.shows("map") and document.outcome else ()
        listed = [c for c in map_classes(document) if c.number in mapped or view.shows("reference")]
        return entries + [(QBrush(QColor(label.colour)), label.name) for label in listed]


def _ramp_brush() -> QBrush:
    gradient = QLinearGradient(0, 0, 1, 0)
    gradient.setCoordinateMode(QGradient.CoordinateMode.ObjectMode)
    for place, colour in enumerate(RAMP_STOPS):
        gradient.setColorAt(place / (len(RAMP_STOPS) - 1), QColor(colour))
    return QBrush(gradient)
