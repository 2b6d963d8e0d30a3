"""Checks that each folder of core/src includes only lower layers, and that includes form no circle.

Usage: check_layers.py CORE_FOLDER
"""

import graphlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. docs/architecture.md says what each folder is for.
LAYERS = [
    ["text", "future", "memory", "observe"],
    ["json"],
    ["ops", "config", "runtime"],
    ["batch", "plugin_host"],
    ["dispatch"],
    ["bulk", "cache"],
    ["effects", "sessions", "structures"],
    ["engine"],
    ["api"],
]
LAYER_OF = {folder: number for number, folders in enumerate(LAYERS) for folder in folders}

# These public headers declare the classes that `api` implements, and so do those that include them.
# The other public headers hold plain values, which any layer may use.
API_HEADERS = {"include/sheaf/collection.hpp", "include/sheaf/session.hpp"}

INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)

# For each file of the core, those that it includes. Paths are relative to the core's folder.
Includes = dict[str, list[str]]


def read_includes(core: Path) -> Includes:
    files = {path.relative_to(core).as_posix() for path in core.rglob("*.[ch]pp")}

    def resolve(file: str, name: str) -> str | None:
        places = [Path(file).parent, Path("src"), Path("include")]
        paths = (Path(os.path.normpath(place / name)).as_posix() for place in places)
        return next((path for path in paths if path in files), None)

    return {
        file: [
            path
            for name in INCLUDE.findall((core / file).read_text(encoding="utf-8"))
            if (path := resolve(file, name))
        ]
        for file in sorted(files)
    }


def find_circle(includes: Includes) -> list[str]:
    try:
        graphlib.TopologicalSorter(includes).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def folder_of(file: str, includes: Includes) -> str | None:
    """The folder whose layer the file is in. A public header of plain values is in none."""
    if file.startswith("src/"):
        return file.split("/")[1]
    is_api = file in API_HEADERS or any(folder_of(other, includes) for other in includes[file])
    return "api" if is_api else None


def violations(core: Path) -> Iterator[str]:
    includes = read_includes(core)
    if not includes:
        yield f"{core} has no sources"
    if circle := find_circle(includes):
        yield "these include each other in a circle: " + " -> ".join(circle)
        return
    for file, targets in includes.items():
        if not file.startswith("src/"):
            private = [target for target in targets if target.startswith("src/")]
            yield from (f"{file} is public, and includes {target}" for target in private)
            continue
        own = file.split("/")[1]
        if own not in LAYER_OF:
            yield f"{file} is in no layer; add its folder to LAYERS"
            continue
        for target in targets:
            other = folder_of(target, includes)
            if other in LAYER_OF and other != own and LAYER_OF[other] >= LAYER_OF[own]:
                yield (
                    f"{file} includes {target}, but {other} (layer {LAYER_OF[other]}) "
                    f"is not below {own} (layer {LAYER_OF[own]})"
                )


if __name__ == "__main__":
    found = list(violations(Path(sys.argv[1])))
    print("\n".join(found) or "every include points down")
    sys.exit(1 if found else 0)
