"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from te_desktop.cli.main import COMMANDS, run_command
from te_desktop.io.manual import heading_anchor, manual_pages
from tests.small_scene import write_scene

ROOT = Path(__file__).parent.parent
PAGES = sorted((ROOT / "resources" / "manual").glob("*.md"))
FENCE = re.compile(r"^ *```(.*?)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return FENCE.sub("", text(page))


def examples(page, language):
    return [textwrap.dedent(code) for kind, code in FENCE.findall(text(page)) if kind == language]


def name(page):
    return page.name


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scene")
    write_scene(folder)
    return folder


@pytest.mark.parametrize(
    ("page", "language"),
    [
        pytest.param(page, language, id=f"{page.stem}-{language}")
        for page in PAGES
        for language in ("sh", "python")
        if examples(page, language)
    ],
)
def test_the_examples_of_a_page_run_one_after_another(page, language, scene, tmp_path):
    program = [sys.executable] if language == "python" else [shutil.which("bash"), "-eo", "pipefail"]
    if not program[0]:
        pytest.skip("There is no bash")
    shutil.copytree(scene, tmp_path, dirs_exist_ok=True)
    finished = subprocess.run(
        [*program, "-c", "\n".join(examples(page, language))],
        cwd=tmp_path,
        env=os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert (finished.returncode, finished.stderr) == (0, "")


@pytest.mark.parametrize("page", [*PAGES, ROOT / "README.md"], ids=name)
def test_links_reach_their_files_and_headings(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        target = (page.parent / file).resolve() if file else page
        assert target.exists(), link
        if page in PAGES:
            assert target.is_relative_to(ROOT.resolve() / "resources"), f"{link} is not installed"
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
            assert anchor in map(heading_anchor, headings), link


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_a_page_has_one_title_and_no_example_escapes_being_run_by_accident(page):
    assert text(page).startswith("# ")
    assert len(re.findall(r"^# ", prose(page), re.MULTILINE)) == 1
    kinds = {kind for kind, _ in FENCE.findall(text(page))}
    assert kinds <= {"sh", "python", "sh not-run", "python not-run", "text", "json"}


def test_the_index_lists_every_page():
    assert sorted(page.path.name for page in manual_pages()) == [page.name for page in PAGES]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(command, capsys):
    with pytest.raises(SystemExit):
        run_command(command, ["--help"])
    flag = re.compile(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*(?![\w-])")
    documented = set(flag.findall(" ".join(map(text, PAGES))))
    assert set(flag.findall(capsys.readouterr().out)) - documented == set()
