"""beaver-db's side of the rows on structures. See sides/structures.cpp.

It uses the asynchronous API, which is the faster one: the other crosses a thread for each call.
"""

import asyncio
import json
import sys
import time
from pathlib import Path
from typing import Any

from beaver import AsyncBeaverDB

BLOB = b"x" * 4096
WORDS_PER_DOCUMENT = 24

Item = dict[str, Any]


def record_of(number: int) -> Item:
    key = f"k{number:08}"
    return {"id": key, "n": number, "text": "x" * (167 - len(str(number)))}


def document_of(number: int) -> Item:
    words = []
    for at in range(number * WORDS_PER_DOCUMENT, (number + 1) * WORDS_PER_DOCUMENT):
        word = (at * 2_654_435_761 % 1_000_003) ** 2 // 100_000_601
        letters = (word + 1) * 0x9E37_79B9_7F4A
        words.append("".join(chr(97 + letters // 26**place % 26) for place in range(4 + word % 6)))
    return {"id": f"k{number:08}", "text": " ".join(words)}


async def write(database: AsyncBeaverDB, kind: str, items: list[Item]) -> None:
    async with getattr(database, kind)("items").batched() as batch:
        if kind == "dict":
            for item in items:
                batch.set(item["id"], item)
        elif kind == "list":
            for item in items:
                batch.push(item)
        elif kind == "log":
            for item in items:
                batch.log(item)
        elif kind == "blob":
            for item in items:
                batch.put(item["id"], BLOB, item)
        else:
            # Sheaf always indexes for both text and fuzzy search.
            for item in items:
                batch.index(id=item["id"], body=item, fuzzy=True)


async def main(kind: str, size: int, folder: Path) -> None:
    make = document_of if kind == "docs" else record_of
    items = [make(number) for number in range(size)]
    path = str(folder / "bench.db")

    # This is synchronous=FULL, which is Sheaf's default.
    database = AsyncBeaverDB(path, pragma_synchronous=True)
    await database.connect()
    start = time.perf_counter()
    await write(database, kind, items)
    await database.close()
    seconds = time.perf_counter() - start

    async with AsyncBeaverDB(path) as again:
        stored = await getattr(again, kind)("items").count()
    print(json.dumps({"operations": size, "seconds": [seconds], "check": stored}))


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3])))
