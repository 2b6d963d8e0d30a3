"""Measures Sheaf beside its peers. docs/performance.md describes the rows."""

import argparse
import sys

import install
import publish
import tables
from install import BenchError
from measure import compare
from rows import ROWS

SIZES = {"normal": [False], "large": [True], "both": [False, True], "none": []}


def read_options() -> argparse.Namespace:
    names = [row.name for row in ROWS]
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"default: {' '.join(names)}")
    parser.add_argument(
        "--size",
        choices=SIZES,
        default="both",
        help="large is ten times normal; none only builds and installs (default: both)",
    )
    parser.add_argument("--rounds", type=int, metavar="N", help="run each side at most N times")
    parser.add_argument("--no-build", action="store_true", help="use build/release as it is")
    parser.add_argument(
        "--docs", action="store_true", help="write each row's latest figures into the docs"
    )
    options = parser.parse_args()
    if options.rounds is not None and options.rounds < 1:
        parser.error("--rounds must be at least 1")
    for name in options.rows:
        if name not in names and name not in (row.split("-")[0] for row in names):
            parser.error(f"there is no row {name}; there are: {' '.join(names)}")
    return options


def main() -> int:
    options = read_options()
    # The row `callers` brings its variants, such as `callers-mixed`.
    wanted = set(options.rows or [row.name for row in ROWS])
    rows = [row for row in ROWS if {row.name, row.name.split("-")[0]} & wanted]
    install.WORK.mkdir(parents=True, exist_ok=True)
    if not options.no_build:
        install.build_sheaf()
    # All installing comes first, so that none of it runs beside a measurement.
    for row in rows:
        for side in row.peers:
            side.command()

    failed = False
    for row in rows:
        for large in SIZES[options.size]:
            if row.rounds[large] == 0:
                continue
            try:
                comparison = compare(row, large, options.rounds)
            except BenchError as error:
                print(f"scripts/bench: {row.name}: {error}\n", file=sys.stderr)
                failed = True
                break
            publish.save(row, large, comparison)
            print(tables.terminal(row, comparison), flush=True)
    if options.docs and not failed:
        publish.refresh()
    return int(failed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchError as error:
        print(f"scripts/bench: {error}", file=sys.stderr)
        sys.exit(2)
