"""The menus: which commands there are, and which part of the window carries out each."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from te_desktop.gui.commands import Command
from te_desktop.gui.late import late
from te_desktop.gui.panels.classes import CLASS_KEYS
from te_desktop.gui.preferences import recent_files
from te_desktop.gui.theme import THEMES, choose_theme, chosen_theme
from te_desktop.gui.tools.table import TOOLS
from te_desktop.gui.widgets import without_mnemonic
from te_desktop.gui.workbench import DOCKS, TABS
from te_desktop.model.labelling import LAYERS, Layer

if TYPE_CHECKING:
    from te_desktop.gui.main_window import MainWindow

_Key = QKeySequence.StandardKey
_ZOOM_STEP = 1.4
_LAYER_TITLES: dict[Layer, str] = {
    "strokes": "&Strokes",
    "validation": "Validation s&trokes",
    "reference": "Re&ference",
}

_anytime = partial(Command, needs_project=False)


def build_menus(window: MainWindow) -> None:
    for title, fill in (
        ("&File", _file),
        ("&Edit", _edit),
        ("&Tools", _tools),
        ("&View", _view),
        ("&Map", _map),
        ("&Help", _help),
    ):
        fill(window, window.menuBar().addMenu(title))


def _file(window: MainWindow, menu: QMenu) -> None:
    document, fill = window.document, window.commands.fill
    fill(
        menu,
        _anytime("&Open…", window.opener.choose, [_Key.Open], "folder-open-outline", "A cube or a project."),
        _anytime("Open the sa&mple", window.opener.open_sample, tip="Indian Pines, ready to run."),
    )
    recent = menu.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_list_recent, window, recent))
    fill(
        menu,
        None,
        Command(
            "&Save", window.files.save, [_Key.Save], "content-save-outline", "All your work, in one file."
        ),
        Command("Save &as…", window.files.save_as, [_Key.SaveAs, "Ctrl+Shift+S"]),
        None,
    )
    fill(
        menu.addMenu("&Import"),
        *(
            Command(
                f"{_LAYER_TITLES[n]}…", late("dialogs.label_import:show_label_import", document, window, n)
            )
            for n in LAYERS
        ),
        Command(
            "&Lab spectra…",
            late("dialogs.library:show_library", document, window),
            tip="A spectral library or a CSV.",
        ),
    )
    fill(
        menu,
        Command(
            "&Export…",
            late("dialogs.export:show_export", document, window),
            ["Ctrl+E"],
            "export",
            "Maps and reports.",
        ),
        None,
        _anytime("&Quit", window.close, [_Key.Quit, "Ctrl+Q"]),
    )


def _list_recent(window: MainWindow, menu: QMenu) -> None:
    menu.clear()
    for path in recent_files():
        menu.addAction(without_mnemonic(str(path)), partial(window.opener.open_path, path))
    if menu.isEmpty():
        menu.addAction("Nothing has been opened yet").setEnabled(False)


def _edit(window: MainWindow, menu: QMenu) -> None:
    document = window.document

    def clear(layer: Layer) -> None:
        with document.editing(f"Clear {layer}") as labelling:
            labelling.set_layer(layer, 0 * labelling.layers[layer])

    def choose_class(place: int) -> None:
        if place < len(document.classes):
            document.choose_class(document.classes[place].number)

    def step_class(steps: int) -> None:
        if numbers := [label.number for label in document.classes]:
            choose_class((numbers.index(document.current_class) + steps) % len(numbers))

    window.commands.fill(
        menu,
        Command(
            "&Undo", document.undo, [_Key.Undo], "undo", lambda: document.labelling.undo_title,
            why_not=lambda: "" if document.labelling.undo_title else "There is nothing to undo.",
        ),
        Command(
            "&Redo", document.redo, [_Key.Redo, "Ctrl+Shift+Z", "Ctrl+Y"], "redo",
            lambda: document.labelling.redo_title,
            why_not=lambda: "" if document.labelling.redo_title else "There is nothing to redo.",
        ),
        None,
        Command("&Add a class", lambda: window.workbench.classes.add(), ["N"]),
        Command("Next class", partial(step_class, 1), ["X"]),
        Command("Previous class", partial(step_class, -1), ["Shift+X"]),
        Command(
            "Paint &validation strokes",
            lambda: document.choose_layer("validation" if document.layer == "strokes" else "strokes"), ["A"],
            is_on=lambda: document.layer == "validation",
        ),
        Command(
            "&Protect existing labels", lambda: document.set_protect(not document.protect), ["K"],
            is_on=lambda: document.protect,
        ),
        None,
        *(Command(f"Clear the {_LAYER_TITLES[layer].lower()}", partial(clear, layer)) for layer in LAYERS),
    )  # fmt: skip
    for place, key in enumerate(CLASS_KEYS):
        window.commands.add(Command(f"Class {key}", partial(choose_class, place), [key]))


def _tools(window: MainWindow, menu: QMenu) -> None:
    toolbox, document = window.toolbox, window.document

    def is_held(name: str) -> bool:
        return toolbox.name == name and document.is_open

    def let_go() -> None:
        toolbox.choose(toolbox.name)
        document.set_highlight(None)
        window.view.drop_suggestion()

    window.commands.fill(
        menu,
        *(
            Command(t.title, partial(toolbox.choose, n), [t.key], t.icon, t.hint, is_on=partial(is_held, n))
            for n, t in TOOLS.items()
        ),
        None,
        Command("Smaller brush or angle", partial(toolbox.adjust, -1), ["["]),
        Command("Larger brush or angle", partial(toolbox.adjust, 1), ["]"]),
        Command("Drop the shape or highlight", let_go, ["Esc"]),
        Command(
            "Use the whole image", partial(document.change_settings, region=None),
            why_not=lambda: "" if document.settings.region else "The work is not limited to a rectangle.",
        ),
    )  # fmt: skip


def _view(window: MainWindow, menu: QMenu) -> None:
    view, fill = window.view, window.commands.fill

    def is_shown(title: str) -> bool:
        return window.document.is_open and not window.workbench.docks[title].isHidden()

    def toggle(title: str) -> None:
        window.workbench.docks[title].toggleViewAction().trigger()

    def show_tab(title: str) -> None:
        window.workbench.tabs.show_panel(title)

    def is_theme(name: str) -> bool:
        return chosen_theme() == name

    fill(
        menu,
        Command("Zoom &in", partial(view.zoom, _ZOOM_STEP), [_Key.ZoomIn, "Ctrl+=", "+"]),
        Command("Zoom &out", partial(view.zoom, 1 / _ZOOM_STEP), [_Key.ZoomOut, "-"]),
        Command("&Fit the image", view.fit, ["Z", "Ctrl+0"], "fit-to-screen-outline"),
        Command("Pre&vious band", partial(view.step_band, -1), [","]),
        Command("&Next band", partial(view.step_band, 1), ["."]),
        None,
        Command(
            "&Side by side", lambda: view.set_side_by_side(not view.side_by_side), ["T"],
            "view-split-vertical", "The image, and the map beside it.", is_on=lambda: view.side_by_side,
        ),
        Command(
            "&Legend", lambda: view.set_legend(not view.legend), (), "format-list-bulleted-square",
            is_on=lambda: view.legend,
        ),
        None,
        *(Command(title, partial(show_tab, title), [f"Ctrl+{n}"]) for n, title in enumerate(TABS, 1)),
        Command("Fold or unfold the ta&bs", lambda: window.workbench.tabs.toggle(), ["Ctrl+J"]),
        None,
    )  # fmt: skip
    panels = menu.addMenu("&Panels")
    panels.aboutToShow.connect(window.commands.refresh)
    fill(
        panels,
        *(Command(title, partial(toggle, title), is_on=partial(is_shown, title)) for title in DOCKS),
        Command("&Reset the layout", lambda: window.workbench.reset_layout()),
    )
    fill(
        menu.addMenu("&Theme"),
        *(
            _anytime(t, partial(choose_theme, name), is_on=partial(is_theme, name))
            for name, t in THEMES.items()
        ),
    )


def _map(window: MainWindow, menu: QMenu) -> None:
    document, runner = window.document, window.runner
    window.commands.fill(
        menu,
        Command("&Run", runner.run, ["F5", "Ctrl+R"], tip="Make the map.", why_not=lambda: runner.why_not),
        _anytime("&Cancel", window.status.cancel, ["Ctrl+."], tip="Stop the work in the status bar."),
        Command(
            "&Live", lambda: runner.set_live(not runner.live), ["L"], "lightning-bolt-outline",
            "Update the map after every stroke.", is_on=lambda: runner.live,
        ),
        Command(
            "&Suggest", runner.suggest, ["G"], "lightbulb-on-outline", "Go where a stroke would help most.",
            why_not=lambda: "" if document.outcome else "Run first: suggestions come from the map.",
        ),
        None,
        Command("Compare &methods…", late("studies.compare:show_compare", document, window)),
        Command("S&weep a setting…", late("studies.sweep:show_sweep", document, window)),
        Command(
            "&Batch…", late("dialogs.batch:show_batch", document, window),
            tip="Apply what you taught to other scenes.", why_not=lambda: runner.why_not,
        ),
    )  # fmt: skip


def _help(window: MainWindow, menu: QMenu) -> None:
    window.commands.fill(
        menu,
        _anytime("&Manual", late("help:show_manual", window), ["F1"]),
        _anytime("Your &first map", late("help:show_manual", window, "first-map")),
        _anytime("&Keys", late("dialogs.keys:show_keys", window), ["?"]),
        _anytime("The paper's &toy example", late("toy:show_toy", window)),
        None,
        _anytime("&About", late("help:show_about", window)),
    )
