"""What goes wrong, and what the user should know."""

import inspect
import warnings


class Error(Exception):
    """Any failure that Hadal reports."""


class BadInput(Error, ValueError):
    """A setting, an option or a file is at fault. The program's exit status would be 2."""


class Failed(Error, RuntimeError):
    """The work could not be done. The program's exit status would be 1."""


class HadalWarning(UserWarning):
    """About work that goes ahead all the same."""


def warn(message: str) -> None:
    """Blames the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HadalWarning, stacklevel=level)
