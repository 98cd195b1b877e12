"""Every command of the window as an action: its key, its icon, and why it cannot be used yet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from te_desktop.gui.document import Document
from te_desktop.gui.icons import icon
from te_desktop.gui.widgets import as_html


@dataclass(frozen=True)
class Command:
    text: str
    """As in its menu, with an ampersand before the mnemonic."""
    do: Callable[[], object]
    keys: Sequence[str | QKeySequence.StandardKey] = ()
    icon: str = ""
    tip: str | Callable[[], str | None] = ""
    why_not: Callable[[], str] | None = None
    """Asked only while a project is open."""
    is_on: Callable[[], bool] | None = None
    """Makes it a switch."""
    needs_project: bool = True


class Commands(QObject):
    """The actions, by their text without ampersand and dots. ``refresh`` brings their state up to date."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._commands: dict[QAction, Command] = {}
        self._by_name: dict[str, QAction] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._by_name[name]

    def fill(self, menu: QMenu, *commands: Command | None) -> None:
        """Add commands to a menu. None is a separator."""
        menu.setToolTipsVisible(True)
        for command in commands:
            menu.addAction(self.add(command)) if command else menu.addSeparator()

    def add(self, command: Command) -> QAction:
        action = QAction(command.text, self._window, checkable=command.is_on is not None)
        name = command.text.replace("&", "").rstrip("…")
        action.setIconText(name)
        action.setShortcuts(_sequences(command.keys))
        if command.icon:
            action.setIcon(icon(command.icon))
        action.triggered.connect(lambda: self._trigger(command))
        self._window.addAction(action)
        self._commands[action], self._by_name[name] = command, action
        return action

    def refresh(self) -> None:
        for action, command in self._commands.items():
            if self._document.is_open:
                why_not = command.why_not() if command.why_not else ""
            else:
                why_not = "Open a cube first." if command.needs_project else ""
            action.setEnabled(not why_not)
            if command.is_on:
                action.setChecked(command.is_on())
            key = key_text(action)
            title = f"{action.iconText()} ({key})" if key else action.iconText()
            tip = why_not or (command.tip() if callable(command.tip) else command.tip)
            action.setToolTip(as_html(f"{title}\n{tip}" if tip else title))

    def _trigger(self, command: Command) -> None:
        command.do()
        self.refresh()


def key_text(action: QAction) -> str:
    return action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)


def _sequences(keys: Sequence[str | QKeySequence.StandardKey]) -> list[QKeySequence]:
    """Without repeats, which Qt would take for an ambiguous shortcut and ignore."""
    found = ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key) for key in keys)
    return list({sequence.toString(): sequence for group in found for sequence in group}.values())
