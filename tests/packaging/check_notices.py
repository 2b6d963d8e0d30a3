"""Checks the Debian package's copyright file, and that no library of Sheaf's lacks a notice.

Usage: check_notices.py SOURCE_DIR TREE
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from debian.copyright import Copyright

BUILD_FILES = ("cmake/*.cmake", "core/CMakeLists.txt", "cli/*.txt", "plugins/**/CMakeLists.txt")
LOOKUP = re.compile(r"\bfind_(?:package\(|library\(\w+ )([\w.-]+)")
# What CMake looks for, where NOTICE has another name for it.
NAMES = {"hwy": "Highway", "SQLite3": "SQLite", "mongoc-1.0": "libmongoc"}
# Two are part of the C library. Boost is looked for only on behalf of hosts.
WITHOUT_NOTICE = {"Threads", "Iconv", "Boost"}


def libraries(sources: Path) -> set[str]:
    """The libraries that the builds of the installed binaries look for."""
    return {
        NAMES.get(name, name)
        for pattern in BUILD_FILES
        for file in sources.glob(pattern)
        for name in LOOKUP.findall(file.read_text(encoding="utf-8"))
    } - WITHOUT_NOTICE


def faults(sources: Path, docs: Path) -> Iterator[str]:
    notice = (docs / "NOTICE").read_text(encoding="utf-8")
    entries = dict(re.findall(r"^(\S.*)\n +In: +(.*)", notice, re.MULTILINE))
    for library in libraries(sources):
        if not any(library.lower() in name.lower() for name in entries):
            yield f"NOTICE has no entry for {library}"

    with (docs / "copyright").open(encoding="utf-8") as file:
        debian = Copyright(file, strict=True)
    for name, binaries in entries.items():
        if "headers" in binaries and f"({name})" not in str(debian.header.copyright):
            yield f"the copyright file names no holder for {name}, whose headers are compiled in"

    texts = {each.license.synopsis: each.license.text for each in debian.all_license_paragraphs()}
    for name in debian.header["License"].split(" and "):
        if not texts.get(name):
            yield f"the copyright file lacks the text of {name}"

    own = debian.find_files_paragraph("CMakeLists.txt")
    if own is None:
        yield "the copyright file does not cover Sheaf's sources"
        return
    licence = f"MIT License\n\nCopyright (c) {own.copyright}\n\n{texts[own.license.synopsis]}\n"
    if licence != (docs / "LICENSE").read_text(encoding="utf-8"):
        yield "the copyright file and LICENSE differ"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]), Path(sys.argv[2]) / "share/doc/sheaf")) or 0)
