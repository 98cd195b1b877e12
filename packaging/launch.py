"""Where the standalone app starts."""

import multiprocessing
import os
import sys

from te_desktop.__main__ import main

if __name__ == "__main__":
    multiprocessing.freeze_support()  # A library's child process would otherwise start the app again.
    # PyInstaller points this at our copies of system libraries, which would break a browser that we start.
    if "LD_LIBRARY_PATH" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")
    sys.exit(main())
