"""Checks the links of every Markdown file below a folder. Links to the web are not followed.

Usage: links.py FOLDER
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from markdown_page import prose

CODE_SPAN = re.compile(r"`[^`\n]*`")
# The three forms: [text](target), a line "[name]: target", and an HTML attribute.
LINK = re.compile(r"""(?:\]\(|^\[[^]\n]+\]: +|\b(?:href|src)=")([^\s)"]+)""", re.MULTILINE)
SCHEME = re.compile(r"[a-z]+:")
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)


def anchors(page: Path) -> set[str]:
    """The anchors that GitHub gives the headings. It numbers those that repeat."""
    names = Counter(
        re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
        for title in HEADING.findall(prose(page))
    )
    return {f"{name}-{n}" if n else name for name, count in names.items() for n in range(count)}


def links(page: Path) -> Iterator[tuple[int, str, str]]:
    """The line, path and anchor of each link to a file. The path is empty within the page."""
    text = CODE_SPAN.sub("", prose(page))
    for link in LINK.finditer(text):
        if not SCHEME.match(link[1]):
            path, _, anchor = link[1].partition("#")
            yield text.count("\n", 0, link.start()) + 1, unquote(path), anchor


def broken_links(page: Path) -> Iterator[str]:
    for line, path, anchor in links(page):
        target = page.parent / path if path else page
        if not target.exists():
            yield f"{page}:{line}: the link to {path} leads nowhere"
        elif anchor and (target.suffix != ".md" or anchor not in anchors(target)):
            yield f"{page}:{line}: {target.name} has no heading for #{anchor}"


def main(folder: Path) -> int:
    pages = sorted(folder.rglob("*.md"))
    found = [fault for page in pages for fault in broken_links(page)]
    if not pages:
        found.append(f"there is no Markdown file below {folder}")
    print("\n".join(found) or f"the links of {len(pages)} pages are in order")
    return 1 if found else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
