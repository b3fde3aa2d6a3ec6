"""Scenes, and how one is put together."""

import ctypes
import itertools
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import BadInput
from ._library import WARNING, Handle, call, encode, library
from ._values import COORDINATES, Path, Value, decimal_text, flag_name, has_decimal, texts
from ._work import Work

Source: TypeAlias = "Path | Scene"

# Past the zoom's: a million pixels, the most stretch, and the 100 bits that MPFR has to spare.
SPARE_DIGITS = 60
# A Julia set's constant may need the view's digits as many times over as the formula's power.
HIGHEST_POWER = 64
MOST_DIGITS = 3_999_000


def values_of(handle: Handle, name: str) -> list[str]:
    found = (library.hadal_scene_get(handle, encode(name), index) for index in itertools.count())
    return [os.fsdecode(text) for text in itertools.takewhile(bool, found)]


def decades(number: str) -> int:
    """The exponent of a zoom. The library reports one that is no number."""
    try:
        return max(Decimal(number).adjusted(), 0)
    except InvalidOperation:
        return 0


class Draft:
    """A scene of the library's that belongs to one call."""

    def __init__(self, sources: Iterable[Source], settings: Mapping[str, Value],
                 beyond: Iterable[Value] = ()) -> None:
        """The call may go `beyond` the view by those factors."""
        self.work = Work()
        # The coordinates whose decimals never end, each with the text that stands for it so far.
        self.fractions: dict[str, tuple[Fraction, str]] = {}
        self._take(library.hadal_scene_new())
        try:
            for place, source in enumerate(sources):
                self._apply(source, is_first=place == 0)
            for keyword, value in settings.items():
                self._set(flag_name(keyword), value)
            self._extend_fractions(beyond)
        finally:
            self.work.pass_on_messages()

    def _take(self, address: int | None) -> None:
        self.handle = Handle(address, library.hadal_scene_free)
        library.hadal_scene_on_warning(self.handle, self.work.on_warning, None)

    def _apply(self, source: Source, is_first: bool) -> None:
        if not isinstance(source, Scene):
            call(library.hadal_scene_load, self.handle, encode(source))
            return
        if not is_first:
            for name, text in source.given:
                self._set(name, text)
        # What is set in a copy comes from a later source.
        self._take(library.hadal_scene_copy(source._handle if is_first else self.handle))
        self.fractions.update(source._fractions)

    def _set(self, name: str, value: Value) -> None:
        items = texts(name, value)
        for item in items:
            call(library.hadal_scene_set, self.handle, encode(name), encode(item))
        if len(items) > 1 and len(values_of(self.handle, name)) < 2:
            raise BadInput(f"{name} takes one value, and not {len(items)}")
        if name in COORDINATES and items:
            last = value[0] if isinstance(value, (list, tuple)) else value
            self.fractions.pop(name, None)
            if isinstance(last, Fraction) and not has_decimal(last):
                self.fractions[name] = last, values_of(self.handle, name)[0]

    def forget_replaced_fractions(self) -> None:
        self.fractions = {name: pair for name, pair in self.fractions.items()
                          if values_of(self.handle, name) == [pair[1]]}

    def _extend_fractions(self, beyond: Iterable[Value]) -> None:
        self.forget_replaced_fractions()
        if not self.fractions:
            return
        if any(spec.lower().lstrip().startswith("zoom") for spec in values_of(self.handle, "vary")):
            raise BadInput(f"{next(iter(self.fractions))}: its decimals never end, and with a zoom that "
                           "varies it is not known how many are needed; give it as a str or a Decimal")
        zooms = values_of(self.handle, "zoom") + values_of(self.handle, "from-zoom")
        depth = max(map(decades, zooms), default=0)
        depth += sum(decades(text) for factor in beyond for text in texts("zoom", factor))
        for name, (fraction, text) in list(self.fractions.items()):
            digits = min((depth + SPARE_DIGITS) * (HIGHEST_POWER if "julia" in name else 1), MOST_DIGITS)
            if len(Decimal(text).as_tuple().digits) < digits:
                self._set(name, decimal_text(fraction, digits))
                self.fractions[name] = fraction, values_of(self.handle, name)[0]


class Scene:
    """What to draw: files and other scenes from left to right, and then settings. It never changes, and
    Scene(scene, zoom=2) makes another. Every function takes one in place of a file."""

    def __init__(self, *files: Source, **settings: Value) -> None:
        self._adopt(Draft(files, settings))

    def _adopt(self, draft: Draft) -> None:
        library.hadal_scene_on_warning(draft.handle, WARNING(0), None)
        draft.forget_replaced_fractions()
        self._handle, self._fractions = draft.handle, draft.fractions

    def values(self, name: str) -> list[str]:
        """All that a setting comes to: the scene's own, or else its preset's, or else the default."""
        return values_of(self._handle, flag_name(name))

    def __getitem__(self, name: str) -> str:
        """The one value of a setting. KeyError means that it has none."""
        values = self.values(name)
        if not values:
            raise KeyError(name)
        if len(values) > 1:
            raise BadInput(f"{name} has {len(values)} values; values({name!r}) gives them all")
        return values[0]

    def __contains__(self, name: str) -> bool:
        return bool(self.values(name))

    # Python would otherwise try scene[0].
    __iter__ = None

    @property
    def given(self) -> list[tuple[str, str]]:
        """The names and values that the scene itself gives, in their order."""
        pairs: list[tuple[str, str]] = []
        name = ctypes.c_char_p()
        while text := library.hadal_scene_given(self._handle, len(pairs), name):
            pairs.append((os.fsdecode(name.value or b""), os.fsdecode(text)))
        return pairs

    @property
    def re(self) -> Decimal:
        return Decimal(self["re"])

    @property
    def im(self) -> Decimal:
        return Decimal(self["im"])

    @property
    def zoom(self) -> Decimal:
        return Decimal(self["zoom"])

    def save(self, path: Path) -> None:
        """Writes a .toml, a .kfr or a .f3.toml. The last two need a number of iterations."""
        call(library.hadal_scene_save, self._handle, encode(path))

    def __repr__(self) -> str:
        shown = (f"{name}={text if len(text) <= 40 else text[:20] + '...' + text[-12:]}"
                 for name, text in self.given)
        return f"<hadal.{' '.join([type(self).__name__, *shown])}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_handle": self.given}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _handle=Handle(library.hadal_scene_new(), library.hadal_scene_free))
        for name, text in state["_handle"]:
            call(library.hadal_scene_set, self._handle, encode(name), encode(text))
