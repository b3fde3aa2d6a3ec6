"""Have another compiler check the sources. The arguments are its name, and a folder that CMake has
configured."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def passes(entry: dict[str, str]) -> bool:
    words = shlex.split(entry["command"])
    check = [sys.argv[1], "-fsyntax-only", *words[1:words.index("-o")], entry["file"]]
    return subprocess.run(check).returncode == 0


def main() -> None:
    entries = json.loads((Path(sys.argv[2]) / "compile_commands.json").read_text())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        if not all(list(pool.map(passes, entries))):
            sys.exit(f"{sys.argv[1]} rejects the sources")


if __name__ == "__main__":
    main()
