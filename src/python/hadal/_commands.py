"""The program's commands, as functions."""

import ctypes
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ._errors import BadInput
from ._image import Image
from ._library import Handle, encode, library
from ._scene import Draft, Scene, Source
from ._values import Number, Path, Value, flag_name, texts
from ._work import Progress


def option_list(**options: Value) -> "ctypes.Array[ctypes.c_char_p]":
    words = []
    for keyword, value in options.items():
        name = flag_name(keyword)
        items = texts(name, value)
        if len(items) > 1:
            raise BadInput(f"{name} takes one value, and not {len(items)}")
        words += [encode(f"{name}={item}") for item in items]
    return (ctypes.c_char_p * (len(words) + 1))(*words)


def take_report(address: int) -> Any:
    try:
        return json.loads(ctypes.string_at(address))
    finally:
        library.hadal_report_free(address)


def render(*files: Source, progress: Progress | None = None, **settings: Value) -> Image:
    """Renders a still in memory.

    Here and in the other functions, progress(stage, share) is called in the caller's thread, with a share
    from 0 to 1, or None if that is unknown. An exception from it cancels the work, as Ctrl-C does."""
    draft = Draft(files, settings)
    handle = draft.work.run(library.hadal_render, draft.handle, progress=progress,
                            take=lambda address: Handle(address, library.hadal_image_free))
    scene = Scene.__new__(Scene)
    scene._adopt(draft)
    return Image(handle, scene)


def render_file(*files: Source, output: Path, progress: Progress | None = None, **settings: Value) -> None:
    """Renders a still to a .png, .jpg, .tif or raw .exr, with only a few rows in memory."""
    draft = Draft(files, settings)
    draft.work.run(library.hadal_render_file, draft.handle, encode(output), progress=progress)


class Location(Scene):
    """A scene at the place that locate found."""

    period: int | None = None
    """Of a minibrot or a Misiurewicz point."""
    preperiod: int | None = None
    """Of a Misiurewicz point."""
    notes: Sequence[str] = ()
    """What the program would have said."""


def locate(*files: Source, part: Number | None = None, no_bulb: bool | None = None,
           misiurewicz: bool | None = None, period: int | None = None, preperiod: int | None = None,
           digits: int | None = None, dive: Number | None = None,
           end: Literal["figure", "minibrot"] | None = None, character: str | None = None,
           seed: int | None = None, unskew: bool | None = None,
           pixel: tuple[Number, Number] | str | None = None, by: Number | None = None,
           stack: bool | None = None, progress: Progress | None = None, **settings: Value) -> Location:
    """Finds the view's minibrot, or dives to a new place. `hadal locate --help` explains the options.
    A pixel is (column, row)."""
    options = option_list(part=part, no_bulb=no_bulb, misiurewicz=misiurewicz, period=period,
                          preperiod=preperiod, digits=digits, dive=dive, end=end, character=character,
                          seed=seed, unskew=unskew, pixel=pixel, by=by, stack=stack)
    draft = Draft(files, settings, beyond=(dive, by))
    report = draft.work.run(library.hadal_locate, draft.handle, options, progress=progress, take=take_report)
    location = Location.__new__(Location)
    location._adopt(draft)
    location.period, location.preperiod = report["period"] or None, report["preperiod"] or None
    location.notes = tuple(report["notes"])
    return location


@dataclass(frozen=True)
class Verification:
    """How many of the pixels that verify judged had each finding. It is true if the picture has passed."""

    judged: int
    right: int
    wrong: int
    chaotic: int
    unfinished: int
    report: dict[str, Any] = field(repr=False)
    """All that `hadal verify --json` writes."""

    def __bool__(self) -> bool:
        return self.judged > 0 and self.wrong == 0


def verify(*files: Source, pixels: int | None = None, time: Number | None = None, seed: int | None = None,
           against: Path | None = None, error_map: Path | None = None, progress: Progress | None = None,
           **settings: Value) -> Verification:
    """Holds a render, or the values in the file `against`, against direct MPFR iteration. A wrong picture
    raises nothing. `hadal verify --help` explains the options."""
    options = option_list(pixels=pixels, time=time, seed=seed, against=against, error_map=error_map)
    draft = Draft(files, settings)
    report = draft.work.run(library.hadal_verify, draft.handle, options, progress=progress, take=take_report)
    return Verification(report["judged"], report["right"], report["wrong"], report["chaotic"],
                        report["unfinished"], report)


def zoom(*files: Source, output: Path, codec: str | None = None, quality: str | None = None,
         map: Path | None = None, shard: str | None = None, restart: bool | None = None,
         progress: Progress | None = None, **settings: Value) -> None:
    """Renders a zoom that ends at the view, to a video or to a pattern such as "dir/%05d.png". After an
    interruption, the same call goes on from the finished work. `hadal zoom --help` explains the options."""
    options = option_list(codec=codec, quality=quality, map=map, shard=shard, restart=restart)
    draft = Draft(files, settings)
    draft.work.run(library.hadal_zoom, draft.handle, encode(output), options, progress=progress)
