import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def test_data():
    """The folder of real files from other instruments, which is not part of the project."""
    folder = os.environ.get("TE_DESKTOP_TEST_DATA")
    if not folder:
        pytest.skip("TE_DESKTOP_TEST_DATA does not name a folder of real files")
    return Path(folder)


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps preferences, logs and autosaves out of the real user's folders."""
    monkeypatch.setenv("TE_DESKTOP_HOME", str(tmp_path_factory.mktemp("home")))
