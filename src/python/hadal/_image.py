"""A still in memory."""

import ctypes
import itertools
import math
import os
import pathlib
import tempfile
from typing import Any

import numpy
from numpy.typing import NDArray

from ._errors import BadInput
from ._library import Handle, call, encode, library
from ._scene import Scene
from ._values import Path


def copy_array(address: int, shape: tuple[int, ...], stored: str) -> NDArray[Any]:
    """The copy is NumPy's own, and in the machine's byte order."""
    dtype = numpy.dtype(stored)
    memory = (ctypes.c_char * (math.prod(shape) * dtype.itemsize)).from_address(address)
    return numpy.frombuffer(memoryview(memory), dtype).reshape(shape).astype(dtype.newbyteorder("="))


class Image:
    """A picture, with the raw values at its pixels' centres. Arrays are indexed [row, column] from the top
    left. Each field of the program's .npy is an attribute, such as image.trap0, and also image["trap0"]."""

    pixels: NDArray[numpy.uint8 | numpy.uint16]
    """sRGB, of shape (height, width, 3). It is uint16 if the scene has over 8 bits."""
    count: NDArray[numpy.int64]
    """-1 where the point does not escape."""
    smooth: NDArray[numpy.float64]
    """NaN where it does not."""
    distance: NDArray[numpy.float32]
    """In pixels, and likewise NaN."""

    def __init__(self, handle: Handle, scene: Scene) -> None:
        """Only hadal.render makes one."""
        self._handle: Handle | None = handle
        self._png: bytes | None = None
        self.scene = scene
        self.width: int = library.hadal_image_width(handle)
        self.height: int = library.hadal_image_height(handle)
        self.iterations: int = library.hadal_image_iterations(handle)
        shape = self.height, self.width
        self.pixels = copy_array(library.hadal_image_pixels(handle), (*shape, 3),
                                 "u1" if scene["bits"] == "8" else ">u2")
        traps = itertools.takewhile(lambda name: library.hadal_image_array(handle, name.encode()),
                                    (f"trap{number}" for number in itertools.count()))
        types = {"count": "i8", "smooth": "f8", "distance": "f4", **dict.fromkeys(traps, "f8"), "root": "f4"}
        self.fields = {name: copy_array(address, shape, dtype) for name, dtype in types.items()
                       if (address := library.hadal_image_array(handle, name.encode()))}

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.fields[name]

    def __getattr__(self, name: str) -> NDArray[Any]:
        fields: dict[str, NDArray[Any]] = vars(self).get("fields", {})
        if name not in fields:
            raise AttributeError(f"the image has no {name!r}; its fields are {', '.join(fields)}")
        return fields[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.fields]

    def save(self, path: Path) -> None:
        """Writes the picture as it was rendered to a .png, .jpg or .tif, which holds the scene."""
        if self._handle:
            call(library.hadal_image_save, self._handle, encode(path))
        elif os.fspath(path).lower().endswith(".png"):
            pathlib.Path(path).write_bytes(self._repr_png_())
        else:
            raise BadInput("an image that was pickled or copied can be saved only as a .png")

    def _repr_png_(self) -> bytes:
        if self._png is None:
            with tempfile.TemporaryDirectory() as folder:
                path = pathlib.Path(folder, "image.png")
                self.save(path)
                self._png = path.read_bytes()
        return self._png

    def __repr__(self) -> str:
        return f"<hadal.Image {self.width}x{self.height} with {', '.join(self.fields)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_handle": None, "_png": self._repr_png_()}
