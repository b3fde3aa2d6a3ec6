"""Packs the package and its shared libraries as a wheel. It needs only Python's own modules."""

import argparse
import base64
import hashlib
import re
import sysconfig
import zipfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent / "hadal"

METADATA = """Metadata-Version: 2.1
Name: hadal
Version: {version}
Summary: {summary}
Requires-Python: >=3.10
Requires-Dist: numpy>=1.21
Classifier: Typing :: Typed
"""

WHEEL = """Wheel-Version: 1.0
Generator: hadal
Root-Is-Purelib: false
Tag: {tag}
"""


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_zip(path: Path, members: dict[str, bytes]) -> None:
    """It appears whole or not at all, and holds no dates."""
    draft = path.with_suffix(".part")
    with zipfile.ZipFile(draft, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    draft.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--version", required=True)
    parser.add_argument("--summary", required=True)
    parser.add_argument("--platform", help="a tag such as win_amd64 (default: this system's)")
    parser.add_argument("--folder", type=Path, required=True, help="where the wheel goes")
    parser.add_argument("extras", nargs="+", type=Path, help="libhadal, and files or folders to go with it")
    arguments = parser.parse_args()

    # There is no extension module, so it suits any Python 3 on that platform.
    tag = "py3-none-" + re.sub(r"[-.]", "_", arguments.platform or sysconfig.get_platform())
    release = f"hadal-{arguments.version}"
    files = [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed", *arguments.extras]
    members = {f"hadal/{file.relative_to(given.parent).as_posix()}": file.read_bytes()
               for given in files for file in (sorted(given.iterdir()) if given.is_dir() else [given])}
    members[f"{release}.dist-info/METADATA"] = METADATA.format_map(vars(arguments)).encode()
    members[f"{release}.dist-info/WHEEL"] = WHEEL.format(tag=tag).encode()
    record = f"{release}.dist-info/RECORD"
    members[record] = "".join([*map(record_line, members, members.values()), f"{record},,\n"]).encode()
    path = arguments.folder / f"{release}-{tag}.whl"
    write_zip(path, members)
    print(path)


if __name__ == "__main__":
    main()
