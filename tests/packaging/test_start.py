"""The start script, with the programs that it calls replaced by ones that take notes."""

import importlib.util
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The system packages are Linux's")


@pytest.fixture
def start(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("start", Path(__file__).parents[2] / "packaging/start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.ROOT, script.ENVIRONMENT, script.PYTHON = tmp_path, tmp_path, str(tmp_path / "python")
    script.LIBRARIES, script.calls, script.status = {}, [], 0
    (tmp_path / "pyproject.toml").write_text("first")
    monkeypatch.setattr(script.venv, "create", lambda *_, **__: Path(script.PYTHON).touch())
    monkeypatch.setattr(
        script.subprocess, "call", lambda words, **_: script.calls.append(" ".join(words)) or script.status
    )
    monkeypatch.setenv("DISPLAY", "a display")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    return script


def installations(start):
    return sum("pip install" in call for call in start.calls)


def test_it_installs_once_and_again_when_the_requirements_change(start):
    start.main([])
    start.main([])
    assert installations(start) == 1
    assert start.calls[-1].endswith("-m te_desktop --sample")
    (start.ROOT / "pyproject.toml").write_text("second")
    start.main([])
    assert installations(start) == 2


def test_a_failed_installation_is_tried_again(start):
    start.status = 1
    with pytest.raises(SystemExit, match="installation failed"):
        start.main([])
    start.status = 0
    start.main([])
    assert installations(start) == 2


def test_without_a_display_it_classifies_the_sample(start, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    start.main([])
    assert "te_desktop classify --sample --out" in start.calls[-1]


def test_a_user_who_cannot_install_a_library_gets_the_command(start, monkeypatch, capsys):
    start.LIBRARIES = {"libnot-on-any-machine.so.1": "libwanted1"}
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000)
    monkeypatch.setattr(start.shutil, "which", lambda name: name == "apt-get")
    assert start.main([]) == 1
    assert "sudo apt-get update && sudo apt-get install -y libwanted1" in capsys.readouterr().err
    assert not any("apt-get" in call or "te_desktop" in call for call in start.calls)
