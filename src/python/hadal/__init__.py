"""Deep-zoom rendering of Mandelbrot sets, Julia sets and Burning Ships.

    image = hadal.render(re="0", im="1", zoom="1e1000", size=(640, 360))
    image.pixels, image.count, image.smooth, image.distance

Each function takes files and scenes, which apply from left to right, and then settings. A setting is named as
its flag is, with _ for -. `hadal render --help` lists them.
"""

from ._commands import Location, Verification, locate, render, render_file, verify, zoom
from ._errors import BadInput, Error, Failed, HadalWarning
from ._image import Image
from ._library import library as _c
from ._scene import Scene

__all__ = ["BadInput", "Error", "Failed", "HadalWarning", "Image", "Location", "Scene", "Verification",
           "locate", "render", "render_file", "verify", "zoom"]
__version__: str = _c.hadal_version().decode()
