"""Lint every C file with clang-tidy, and make clang's warnings errors. The argument is a folder that CMake
has configured for clang.

The kernel template is compiled for each instruction set, but its text is the same in all. So it is linted
in one, and in the others clang only checks it. What does differ is in math/vector.h, and that is linted in
each, with the small template of the orbit's routines. Files for Windows are linted with the headers of
mingw-w64."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

FOR_WINDOWS = ["--target=x86_64-w64-mingw32", "-Wall", "-Wextra", "-Werror", "-D_GNU_SOURCE", "-fopenmp",
               *(f"-I{ROOT / folder}" for folder in ("src", "include", "tests")), "-idirafter/usr/include",
               '-DBUILD_DIR=""', "-include", "base/system/windows/prelude.h"]


def check_for(file: Path, command: str) -> list[str]:
    compiler, *words = shlex.split(command)
    flags = words[:words.index("-o")]
    if "kernel" in file.parts and file.match("*_template.c") and "-DKERNEL_ISA=baseline" not in flags:
        return [compiler, "-fsyntax-only", *flags, str(file)]
    return ["clang-tidy", "--quiet", str(file), "--", *flags]


def passes(check: list[str]) -> bool:
    result = subprocess.run(check, capture_output=True, text=True)
    if result.returncode:
        print(result.stdout + result.stderr, file=sys.stderr)
    return not result.returncode


def main() -> None:
    entries = json.loads((Path(sys.argv[1]) / "compile_commands.json").read_text())
    listed = subprocess.check_output(["git", "ls-files", "*.c"], cwd=ROOT, text=True).split()
    # The largest first, so that no long one is left to run alone at the end.
    files = sorted((ROOT / name for name in listed), key=lambda file: ("_template" not in file.name,
                                                                       -file.stat().st_size))
    checks = []
    for file in files:
        own = [check_for(file, entry["command"]) for entry in entries if Path(entry["file"]) == file]
        if "windows" in file.parts or file.stem == "wine":
            own = [["clang-tidy", "--quiet", str(file), "--", *FOR_WINDOWS]]
        # For a file that is no part of the build, clang-tidy borrows the flags of a neighbour.
        checks += own or [["clang-tidy", "--quiet", "-p", sys.argv[1], str(file)]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        if not all(list(pool.map(passes, checks))):
            sys.exit("the lint failed")


if __name__ == "__main__":
    main()
