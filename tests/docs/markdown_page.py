"""Splits a Markdown page into its fenced code blocks and its prose."""

import re
from dataclasses import dataclass
from pathlib import Path

FENCED = re.compile(r"^( *)```([^`\n]*)\n(.*?)^\1``` *$", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class Block:
    line: int
    """The number of the line that opens the block."""
    language: str
    file: str | None
    """The NAME of a block that opens with ```yaml file=NAME."""
    text: str


def blocks(page: Path) -> list[Block]:
    text = page.read_text(encoding="utf-8")
    found = []
    for match in FENCED.finditer(text):
        indent, info, body = match.groups()
        language, _, rest = info.partition(" ")
        file = re.search(r"\bfile=(\S+)", rest)
        found.append(
            Block(
                line=text.count("\n", 0, match.start()) + 1,
                language=language,
                file=file[1] if file else None,
                text=re.sub(f"(?m)^{indent}", "", body),
            )
        )
    return found


def prose(page: Path) -> str:
    """The page with empty lines in place of its code blocks, so that line numbers stay true."""
    return FENCED.sub(lambda block: "\n" * block[0].count("\n"), page.read_text(encoding="utf-8"))
