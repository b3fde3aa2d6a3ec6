"""hadal.h, for ctypes."""

import ctypes
import os
import weakref
from collections.abc import Callable
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import Any

from ._errors import BadInput, Error, Failed
from ._system import load_library


class Status(ctypes.Structure):
    """A hadal_error."""

    _fields_ = [("status", c_int), ("message", ctypes.c_char * 508)]

    def exception(self) -> Error:
        return (BadInput if self.status == 2 else Failed)(self.message.decode(errors="replace"))


PROGRESS = ctypes.CFUNCTYPE(c_bool, c_void_p, c_char_p, c_double)
WARNING = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)

_STATUS, _TEXTS = POINTER(Status), POINTER(c_char_p)
_WORK = [PROGRESS, c_void_p, _STATUS]
_PROTOTYPES: dict[str, list[Any]] = {  # the result, and then the arguments
    "version": [c_char_p],
    "scene_new": [c_void_p],
    "scene_copy": [c_void_p, c_void_p],
    "scene_free": [None, c_void_p],
    "scene_on_warning": [None, c_void_p, WARNING, c_void_p],
    "scene_set": [c_bool, c_void_p, c_char_p, c_char_p, _STATUS],
    "scene_get": [c_char_p, c_void_p, c_char_p, c_int],
    "scene_given": [c_char_p, c_void_p, c_int, _TEXTS],
    "scene_load": [c_bool, c_void_p, c_char_p, _STATUS],
    "scene_save": [c_bool, c_void_p, c_char_p, _STATUS],
    "render": [c_void_p, c_void_p, *_WORK],
    "render_file": [c_bool, c_void_p, c_char_p, *_WORK],
    "image_free": [None, c_void_p],
    "image_width": [c_int, c_void_p],
    "image_height": [c_int, c_void_p],
    "image_iterations": [c_int64, c_void_p],
    "image_pixels": [c_void_p, c_void_p],
    "image_array": [c_void_p, c_void_p, c_char_p],
    "image_save": [c_bool, c_void_p, c_char_p, _STATUS],
    "locate": [c_void_p, c_void_p, _TEXTS, *_WORK],
    "verify": [c_void_p, c_void_p, _TEXTS, *_WORK],
    "zoom": [c_bool, c_void_p, c_char_p, _TEXTS, *_WORK],
    "report_free": [None, c_void_p],
}

library = load_library()
for _name, (_result, *_arguments) in _PROTOTYPES.items():
    _function = getattr(library, "hadal_" + _name)
    _function.restype, _function.argtypes = _result, _arguments


class Handle:
    """Owns something of the library's, and stands for it as an argument."""

    def __init__(self, address: int | None, free: Callable[[int], None]) -> None:
        if not address:
            raise MemoryError("out of memory for a scene")
        self._as_parameter_ = c_void_p(address)
        # At exit, a daemon thread may still be using it.
        weakref.finalize(self, free, address).atexit = False


def call(function: Callable[..., Any], *arguments: object) -> Any:
    """For a function whose last argument is its error."""
    status = Status()
    if result := function(*arguments, status):
        return result
    raise status.exception()


def encode(text: str | os.PathLike[str]) -> bytes:
    """Any text may name a file. On Windows this is UTF-8, as the library expects."""
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise BadInput(f"{text!r} holds a null character")
    return encoded
