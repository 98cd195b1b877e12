"""Works the main window with mouse and key events, in rows and columns of the image."""

import os
import tempfile
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
PLAIN = Qt.KeyboardModifier.NoModifier


def wait_until(holds):
    """In an event loop of its own, which leaves workers their share of Python."""
    loop, timer = QEventLoop(), QTimer(interval=5)
    timer.timeout.connect(lambda: holds() and loop.quit())
    timer.start()
    loop.exec()


@contextmanager
def user_at_a_window(width, height):
    """For scripts: the application as it is started for real, off the screen and with empty preferences."""
    from te_desktop.gui.app import start_application
    from te_desktop.gui.main_window import MainWindow

    with tempfile.TemporaryDirectory() as home:
        os.environ["TE_DESKTOP_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        start_application()
        window = MainWindow()
        window.showNormal()
        window.resize(width, height)
        window.activateWindow()
        try:
            yield User(window, wait_until)
        finally:
            window.hide()
            window.close()


class User:
    def __init__(self, window, wait_until):
        self.window, self.document, self._wait_until = window, window.document, wait_until

    @property
    def bench(self):
        return self.window.workbench

    @property
    def canvas(self):
        return self.bench.area.canvas

    @property
    def strokes(self):
        return self.document.labelling.layers["strokes"]

    def wait(self, until=None):
        """Until something holds, by default that no job is left."""
        self._wait_until(until or (lambda: self.document.jobs.idle))

    def place(self, pixel, canvas=None):
        return (canvas or self.canvas).to_screen.map(QPointF(pixel[1] + 0.5, pixel[0] + 0.5))

    def mouse(self, kind, pixel, button=NONE, held=NONE):
        place = self.place(pixel)
        event = QMouseEvent(kind, place, self.canvas.mapToGlobal(place), button, held, PLAIN)
        QApplication.sendEvent(self.canvas, event)

    def hover(self, pixel):
        self.mouse(QEvent.Type.MouseMove, pixel)

    def press(self, pixel):
        self.mouse(QEvent.Type.MouseButtonPress, pixel, LEFT, LEFT)

    def move(self, pixel):
        self.mouse(QEvent.Type.MouseMove, pixel, NONE, LEFT)

    def release(self, pixel):
        self.mouse(QEvent.Type.MouseButtonRelease, pixel, LEFT)

    def drag(self, *pixels):
        """With one pixel, a click."""
        self.press(pixels[0])
        for pixel in pixels[1:]:
            self.move(pixel)
        self.release(pixels[-1])

    def double_click(self, pixel):
        self.drag(pixel)
        self.mouse(QEvent.Type.MouseButtonDblClick, pixel, LEFT, LEFT)
        self.release(pixel)

    def wheel(self, pixel, notches):
        place, turn = self.place(pixel), QPoint(0, 120 * notches)
        event = QWheelEvent(place, place, QPoint(), turn, NONE, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(self.canvas, event)

    def keys(self, *names):
        if not self.window.isActiveWindow():  # No window manager hands the keys back after a dialog.
            self.window.activateWindow()
            self.wait(self.window.isActiveWindow)
        for name in names:
            self.canvas.setFocus()
            combination = QKeySequence(name)[0]
            QTest.keyClick(self.canvas, combination.key(), combination.keyboardModifiers())

    def click(self, widget):
        QTest.mouseClick(widget, LEFT)

    def click_in(self, view, rectangle, modifier=PLAIN):
        QTest.mouseClick(view.viewport(), LEFT, modifier, rectangle.center())

    def type_in(self, editor, text):
        editor.selectAll()
        QTest.keyClick(editor, Qt.Key.Key_Delete)
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    def run(self):
        self.click(self.window.toolbar.button("Run"))
        self.wait()

    def colour_at(self, pixel, canvas=None):
        """What is drawn there."""
        place = self.place(pixel, canvas).toPoint()
        return (canvas or self.canvas).grab().toImage().pixelColor(place).name()
