"""Finding the shared library, which is all that differs between systems."""

import ctypes
import os
import sys
from pathlib import Path

NAME = {"win32": "libhadal.dll", "darwin": "libhadal.0.dylib"}.get(sys.platform, "libhadal.so.0")


def load_library() -> ctypes.CDLL:
    """A wheel has it in the package. Otherwise library.txt gives the way from there to its folder."""
    package = Path(__file__).resolve().parent
    way = package / "library.txt"
    folder = package
    if not (package / NAME).exists() and way.exists():
        folder = (package / way.read_text(encoding="utf-8").strip()).resolve()
    try:
        if sys.platform == "win32":
            os.add_dll_directory(str(folder))
        return ctypes.CDLL(str(folder / NAME))
    except OSError as error:
        raise ImportError(f"hadal cannot load {folder / NAME}, or a library that it needs: {error}") from None
