"""Checks the README and docs/ of a source tree, without running anything.

Usage: check.py ROOT
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from links import broken_links
from markdown_page import blocks

COMPILED = ("c", "cpp", "rust")


def flatten(code: str) -> str:
    """The lines without their indentation, and without the empty ones."""
    return "\n" + "".join(line.strip() + "\n" for line in code.splitlines() if line.strip())


def uncompiled_blocks(page: Path, sources: list[str]) -> Iterator[str]:
    for block in blocks(page):
        if block.language in COMPILED and not any(flatten(block.text) in s for s in sources):
            yield f"{page}:{block.line}: no file in examples/ or tests/ holds this block"


def main(root: Path) -> int:
    sources = [
        flatten(file.read_text(encoding="utf-8"))
        for folder in ("examples", "tests")
        for suffix in ("c", "cpp", "hpp", "rs")
        for file in (root / folder).rglob(f"*.{suffix}")
        if "node_modules" not in file.parts
    ]
    pages = [root / "README.md", *sorted((root / "docs").glob("*.md"))]
    found: list[str] = []
    for page in pages:
        found += uncompiled_blocks(page, sources)
        found += broken_links(page)
    print("\n".join(found) or f"{len(pages)} pages are in order")
    return 1 if found else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
