"""Start-up, the first picture of a large cube, and stalls in a run: python -m tests.benchmarks.window

It writes a cube of 4 GB to the temporary folder. Give rows and columns for a smaller one.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from PySide6.QtCore import Qt, QTimer

from tests.gui.user import user_at_a_window

LEAVE_ONCE_SHOWN = """
import os
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda app: (app.processEvents(), app.topLevelWidgets()[0].grab(), os._exit(0))
"""
OURS = "from te_desktop.__main__ import main; main([])"
BARE = "from PySide6.QtWidgets import QMainWindow; a = QApplication(); w = QMainWindow(); w.show(); a.exec()"


def timed(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def launch_seconds(program):
    command = [sys.executable, "-c", LEAVE_ONCE_SHOWN + program]
    return min(timed(lambda: subprocess.run(command, check=True)) for _ in range(3))


def report_run(user, title):
    """A timer on the GUI thread notes the longest wait between two of its ticks."""
    ticks, stages = [time.perf_counter()], []
    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(
        lambda: (ticks.append(time.perf_counter()), stages.append(user.window.status.stage.text()))
    )
    timer.start()
    user.run()
    count = len(ticks)
    user.wait(lambda: len(ticks) > count + 3)
    timer.stop()
    assert user.document.is_current
    gaps = np.diff(ticks)
    print(
        f"{title}: the run takes {ticks[-1] - ticks[0]:.1f} s; "
        f"the longest stall {1000 * gaps.max():.0f} ms ({stages[gaps.argmax()]})"
    )


def forget(folder):
    """Drop a folder's files from the system's cache, where it lets us, so that they come from the disk."""
    for path in folder.iterdir() if hasattr(os, "posix_fadvise") else ():
        with path.open("rb") as file:
            os.fsync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def report_opening(user, header):
    import spectral

    forget(header.parent)
    view, process = user.window.view, psutil.Process()
    started, before = time.perf_counter(), user.document.project
    user.document.mark_saved(
        header.with_suffix(".teproj"), user.document.revision
    )  # So that nothing is asked.
    user.window.opener.open_path(header)
    user.wait(lambda: user.document.project is not before and view.picture is not None)
    user.canvas.grab()
    first = time.perf_counter() - started
    user.wait()
    sharp, memory = time.perf_counter() - started, process.memory_info().rss
    forget(header.parent)
    image = spectral.open_image(str(header))
    peer = timed(lambda: [np.array(image.read_band(band)) for band in view.composite.bands])
    print(
        f"{' x '.join(map(str, image.shape))}: a first picture in {first:.2f} s, sharp in {sharp:.2f} s, "
        f"{memory / 2**20:.0f} MiB resident; spectral reads the same bands in {peer:.2f} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="?", default=2500)
    parser.add_argument("columns", type=int, nargs="?", default=4000)
    size = parser.parse_args()
    with user_at_a_window(1920, 1080) as user, tempfile.TemporaryDirectory() as folder:
        ours, bare = launch_seconds(OURS), launch_seconds(BARE)
        print(f"The window shows in {ours:.2f} s; an empty Qt window in {bare:.2f} s")
        user.window.opener.open_sample()
        user.wait()
        report_run(user, "The sample")
        strokes, classes = user.strokes.copy(), user.document.classes

        from tests.benchmarks.scenes import mirrored_scene  # Only now: a first run pays for its own imports.

        report_opening(user, Path(mirrored_scene(size.rows, size.columns, Path(folder))))
        with user.document.editing("Import") as labelling:
            margins = [(0, whole - part) for whole, part in zip(labelling.shape, strokes.shape, strict=True)]
            labelling.set_layer("strokes", np.pad(strokes, margins), classes)
            labelling.set_layer("validation", np.roll(labelling.layers["strokes"], 3, axis=0))
        report_run(user, "That cube")


if __name__ == "__main__":
    main()
