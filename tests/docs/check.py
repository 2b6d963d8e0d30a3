"""Checks that code in the docs is an excerpt of compiled code, and that links lead somewhere."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

CODE_BLOCK = re.compile(r"^ *```(?:cpp|c|rust)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
ANY_BLOCK = re.compile(r"^ *```.*?^ *```", re.DOTALL | re.MULTILINE)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)")
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)


def flatten(code: str) -> str:
    """The lines without their indentation, and without the empty ones."""
    return "\n" + "".join(line.strip() + "\n" for line in code.splitlines() if line.strip())


def prose(page: Path) -> str:
    return ANY_BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    titles = HEADING.findall(prose(page))
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def faults(page: Path, sources: list[str]) -> Iterator[str]:
    for block in CODE_BLOCK.findall(page.read_text(encoding="utf-8")):
        if not any(flatten(block) in source for source in sources):
            yield f"no file in examples/ or tests/ holds the block that begins {block[:60]!r}"
    for path, anchor in LINK.findall(prose(page)):
        target = page.parent / path if path else page
        if not target.exists():
            yield f"the link to {path} leads nowhere"
        elif anchor and anchor not in anchors(target):
            yield f"{target.name} has no heading for #{anchor}"


def main(root: Path) -> int:
    sources = [
        flatten(file.read_text(encoding="utf-8"))
        for folder in ("examples", "tests")
        for suffix in ("c", "cpp", "hpp", "rs")
        for file in (root / folder).rglob(f"*.{suffix}")
        if "node_modules" not in file.parts
    ]
    pages = [root / "README.md", *sorted((root / "docs").glob("*.md"))]
    found = [f"{page.name}: {fault}" for page in pages for fault in faults(page, sources)]
    print("\n".join(found) or f"{len(pages)} pages are in order")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
