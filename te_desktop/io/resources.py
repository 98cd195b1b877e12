"""Finds the icons, templates and manual in a checkout, a wheel or a frozen build."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def resource_path(*parts: str) -> Path:
    """The path of a file below ``resources/``.

    Wheels and frozen builds carry that folder inside the package; a checkout has it beside the package.
    """
    packaged = _PACKAGE / "resources"
    return (packaged if packaged.is_dir() else _PACKAGE.parent / "resources").joinpath(*parts)
