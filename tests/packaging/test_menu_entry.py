import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.mark.skipif(
    not (shutil.which("desktop-file-validate") and shutil.which("update-mime-database")),
    reason="desktop-file-utils and shared-mime-info are not installed",
)
def test_the_menu_entry_is_valid_and_claims_project_files(tmp_path):
    program = tmp_path / 'my "apps" 100% $5' / "te-desktop-window"
    program.parent.mkdir()
    program.touch()
    script, data = Path(__file__).parents[2] / "packaging" / "add-to-menu.sh", tmp_path / "data"
    subprocess.run(["sh", script, program], env=os.environ | {"XDG_DATA_HOME": str(data)}, check=True)
    subprocess.run(["desktop-file-validate", data / "applications" / "te-desktop.desktop"], check=True)
    kind = "application/x-te-desktop-project"
    assert f"{kind}:*.teproj" in (data / "mime" / "globs2").read_text()
    assert f"{kind}=te-desktop.desktop" in (data / "applications" / "mimeinfo.cache").read_text()
    assert (data / "icons" / "hicolor" / "scalable" / "apps" / "te-desktop.svg").exists()
