"""The manual's pages, as the Help window lists and searches them."""

import re
from dataclasses import dataclass
from pathlib import Path

from te_desktop.io.resources import resource_path

_LINK = re.compile(r"\[([^\]]*)\]\([^)]*\)")


@dataclass(frozen=True)
class Page:
    path: Path
    title: str
    words: str
    """What a reader sees, in lower case and on one line."""

    def mentions(self, phrase: str) -> bool:
        return " ".join(phrase.lower().split()) in self.words


def manual_pages() -> list[Page]:
    """The index, and then the pages in the order in which it links to them."""
    index = resource_path("manual", "index.md")
    names = re.findall(r"\]\(([\w-]+\.md)[#)]", index.read_text(encoding="utf-8"))
    paths = (index.with_name(name) for name in dict.fromkeys([index.name, *names]))
    return [_read(path) for path in paths if path.is_file()]


def heading_anchor(heading: str) -> str:
    """What follows the # in a link to a heading. It is GitHub's rule, so that links work there too."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def _read(path: Path) -> Page:
    text = path.read_text(encoding="utf-8")
    visible = re.sub(r"[`*]", "", _LINK.sub(r"\1", text))
    return Page(path, visible.partition("\n")[0].lstrip("# "), " ".join(visible.lower().split()))
