import os
import subprocess
import sys

import pytest


class Command:
    """Runs ``te-desktop`` as a user would, in a process of its own, with no display."""

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *words, **environment):
        hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
        inherited = {name: value for name, value in os.environ.items() if name not in hidden}
        return subprocess.run(
            [sys.executable, "-m", "te_desktop", *map(str, words)],
            cwd=self.folder,
            env=inherited | {"PYTHONIOENCODING": "utf-8"} | environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=300,
        )

    def succeeds(self, *words, **environment):
        """What it printed."""
        finished = self(*words, **environment)
        assert (finished.returncode, finished.stderr) == (0, "")
        return finished.stdout

    def refuses(self, *words, **environment):
        """Its one message."""
        finished = self(*words, **environment)
        assert finished.returncode != 0
        assert finished.stderr.startswith("te-desktop"), finished.stderr
        assert "Traceback" not in finished.stderr
        return finished.stderr


@pytest.fixture
def command(tmp_path):
    return Command(tmp_path)
