"""Checks the README and docs/ of a source tree, without running anything.

- Each block of C, C++ or Rust is an excerpt of a file in examples/ or tests/.
- Each link leads somewhere.
- Each page opens with its purpose, and a reference page then has an example that runs.
- The README's documentation table lists every page.

Usage: check.py ROOT
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from links import broken_links, links
from markdown_page import blocks, prose

COMPILED = ("c", "cpp", "rust")
NEED_NO_OPENING_EXAMPLE = (
    # These are no reference pages.
    "glossary.md",
    "tutorial.md",
    "plugin-tutorial.md",
    # These open with commands that build, test or measure all of Sheaf, which a test cannot repeat.
    "installing.md",
    "development.md",
    "performance.md",
)
# A title, then a paragraph: not a heading, a block, a table, a list or an image.
TITLE_AND_PARAGRAPH = re.compile(r"# .+\n\n(?!#|```|\||[-*] |!)\S")


def flatten(code: str) -> str:
    """The lines without their indentation, and without the empty ones."""
    return "\n" + "".join(line.strip() + "\n" for line in code.splitlines() if line.strip())


def uncompiled_blocks(page: Path, sources: list[str]) -> Iterator[str]:
    for block in blocks(page):
        if block.language in COMPILED and not any(flatten(block.text) in s for s in sources):
            yield f"{page}:{block.line}: no file in examples/ or tests/ holds this block"


def opening_faults(page: Path) -> Iterator[str]:
    if not TITLE_AND_PARAGRAPH.match(page.read_text(encoding="utf-8")):
        yield f"{page}:1: the page must open with its title and a paragraph on what it is for"
    headings = [n for n, line in enumerate(prose(page).splitlines(), 1) if re.match("#+ ", line)]
    end = headings[1] if len(headings) > 1 else sys.maxsize
    has_example = any(b.line < end and b.language in ("console", *COMPILED) for b in blocks(page))
    if not has_example and page.name not in NEED_NO_OPENING_EXAMPLE:
        yield f"{page}:1: there is no console block or code excerpt before the second heading"


def readme_faults(readme: Path, docs: list[Path]) -> Iterator[str]:
    lines = prose(readme).splitlines()
    table = lines.index("## Documentation") if "## Documentation" in lines else len(lines)
    listed = {readme.parent / path for line, path, _ in links(readme) if line > table}
    for page in docs:
        if page not in listed:
            yield f'{readme}: the section "Documentation" does not list {page.name}'
    for block in blocks(readme):
        if block.language == "console":
            yield f"{readme}:{block.line}: no test runs a console block outside docs/"


def main(root: Path) -> int:
    sources = [
        flatten(file.read_text(encoding="utf-8"))
        for folder in ("examples", "tests")
        for suffix in ("c", "cpp", "hpp", "rs")
        for file in (root / folder).rglob(f"*.{suffix}")
        if "node_modules" not in file.parts
    ]
    readme, docs = root / "README.md", sorted((root / "docs").glob("*.md"))
    pages = [readme, *docs]
    found = list(readme_faults(readme, docs))
    for page in docs:
        found += opening_faults(page)
    for page in pages:
        found += uncompiled_blocks(page, sources)
        found += broken_links(page)
    print("\n".join(found) or f"{len(pages)} pages are in order")
    return 1 if found else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
