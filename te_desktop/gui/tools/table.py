"""The table of tools, in the order of the toolbar."""

from dataclasses import dataclass

from te_desktop.gui.tools.base import Tool
from te_desktop.gui.tools.brush import Brush, Eraser
from te_desktop.gui.tools.fill import Fill
from te_desktop.gui.tools.pickers import ClassPicker, Pin
from te_desktop.gui.tools.polygon import Polygon
from te_desktop.gui.tools.rectangle import Rectangle, Region
from te_desktop.gui.tools.wand import Wand


@dataclass(frozen=True)
class ToolEntry:
    kind: type[Tool]
    title: str
    key: str
    icon: str
    hint: str
    labels: bool = True
    """Whether it gives pixels the chosen class, and so shows in its colour."""


TOOLS = {
    "pan": ToolEntry(
        Tool, "Pan", "H", "hand-back-right-outline", "Drag to move the image. The wheel zooms.", False
    ),
    "brush": ToolEntry(Brush, "Brush", "B", "brush", "Drag to paint the chosen class. [ and ] set the size."),
    "eraser": ToolEntry(
        Eraser, "Eraser", "E", "eraser", "Drag to remove labels. [ and ] set the size.", False
    ),
    "polygon": ToolEntry(
        Polygon, "Polygon", "P", "pentagon-outline", "Click the corners, then double-click or press Enter."
    ),
    "rectangle": ToolEntry(Rectangle, "Rectangle", "R", "rectangle-outline", "Drag to label a rectangle."),
    "fill": ToolEntry(Fill, "Fill", "F", "format-color-fill", "Click inside an outline, or on a stroke."),
    "wand": ToolEntry(
        Wand, "Wand", "W", "auto-fix", "Click to label the similar pixels shown. [ and ] set the angle."
    ),
    "picker": ToolEntry(
        ClassPicker, "Pick a class", "I", "eyedropper", "Click a label to choose its class.", False
    ),
    "pin": ToolEntry(Pin, "Pin a spectrum", "S", "pin-outline", "Click a pixel to pin or unpin it.", False),
    "region": ToolEntry(
        Region, "Limit to a rectangle", "C", "crop", "Drag around the part to map. A click lifts the limit.",
        False,
    ),
}  # fmt: skip
