"""Fail if a folder of src/ includes a later one, if files or folders include each other in a circle, if the
truth uses code of the engine that it judges, or if code outside render/ reaches past the sampler."""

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
    if faults := upward + shared + reaching + circles(units) + circles(between_folders(units)):
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
