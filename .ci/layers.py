"""Fail if a folder of src/ includes a later one, if files or folders include each other in a circle, if the
truth uses code of the engine that it judges, if code outside render/ reaches past the sampler, or if code
outside base/system/ depends on a system."""

import graphlib
import re
import sys
from pathlib import Path, PurePosixPath

SOURCE = Path(__file__).resolve().parent.parent / "src"
ORDER = """base math expression formula scene sample orbit trap truth kernel render color format job still
sequence locate precision command explore api cli mpi""".split()

# Besides scalar arithmetic, these say only what the view, the formula and the traps are.
OPEN_TO_TRUTH = re.compile(
    r"(truth|base|scene|sample)/.*|math/(?!vector).*|formula/(formula|typed/(graph|typed_formula))"
    r"|trap/(trap|reducer)")

# Only render/ may know how points are iterated.
BEHIND_SAMPLER = re.compile(r"kernel/.*|render/(?!(sampler|query|worker|probe|limit|creases)$).*")

# The C library's own calls on names do not take UTF-8 on Windows.
OF_ONE_SYSTEM = re.compile(
    r"\b(_WIN32|__linux__|__APPLE__|__GLIBC__|__MINGW\w+)\b"
    r"|#include <(sys/\w+|unistd|fcntl|dirent|signal|poll|spawn|sched|windows|io)\.h>"
    r"|(?<![\w.>])(f?open|access|l?stat|rename|remove|unlink|mkdir|rmdir|isatty|getenv|fseek|ftell"
    r"|aligned_alloc|fmemopen|open_memstream|tmpfile|mempcpy|memrchr)\(")

Graph = dict[str, set[str]]


def includes() -> Graph:
    """A source file and its header count as one."""
    units: Graph = {}
    for path in SOURCE.rglob("*.[ch]"):
        unit = path.relative_to(SOURCE).with_suffix("").as_posix()
        named = re.findall(r'^#include "(?!hadal/)(.*)\.h"', path.read_text(), re.MULTILINE)
        units.setdefault(unit, set()).update(set(named) - {unit})
    return units


def folder_of(unit: str) -> str:
    return str(PurePosixPath(unit).parent)


def between_folders(units: Graph) -> Graph:
    folders: Graph = {}
    for unit, used in units.items():
        folders.setdefault(folder_of(unit), set()).update(set(map(folder_of, used)) - {folder_of(unit)})
    return folders


def circles(graph: Graph) -> list[str]:
    """The first that is found, if there is any."""
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return ["a circle: " + " includes ".join(reversed(error.args[1]))]
    return []


def ties_to_a_system() -> list[str]:
    return [f"{path.relative_to(SOURCE)} has {found[0]}, which belongs in base/system"
            for path in SOURCE.rglob("*.[ch]") if not path.is_relative_to(SOURCE / "base/system")
            for found in OF_ONE_SYSTEM.finditer(path.read_text())]


def rank(unit: str) -> int:
    return ORDER.index(unit.split("/")[0])


def main() -> None:
    units = includes()
    upward = [f"{unit} includes {used}" for unit in units for used in units[unit] if rank(used) > rank(unit)]
    truths = [unit for unit in units if unit.startswith("truth/")]
    shared = [f"{unit} includes {used}" for unit in truths for used in units[unit]
              if not OPEN_TO_TRUTH.fullmatch(used)]
    callers = [unit for unit in units if rank(unit) > rank("render")]
    reaching = [f"{unit} includes {used}" for unit in callers for used in units[unit]
                if BEHIND_SAMPLER.fullmatch(used)]
    loops = circles(units) + circles(between_folders(units))
    if faults := upward + shared + reaching + loops + ties_to_a_system():
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
