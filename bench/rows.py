"""What is measured beside what, and the targets."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import install
from install import PEERS, RELEASE, ROOT


@dataclass(frozen=True)
class Side:
    name: str
    # Installs the side if need be. The size and a folder are added to the command.
    command: Callable[[], Sequence[str | Path]]
    # False for a peer that would fail, or take too long, at ten times the size.
    scales: bool = True


@dataclass(frozen=True)
class Row:
    name: str
    # With a place for the size.
    work: str
    size: int
    sheaf: Side
    # Sheaf is compared with the fastest of them.
    peers: list[Side]
    # The most time that Sheaf should take, as a share of that peer's.
    target: float | None
    max_megabytes: int | None = None
    # The most backend calls that Sheaf should make, as a share of that peer's.
    max_calls: float | None = None
    # Fewer documents than this should be examined for one operation.
    max_examined: int | None = None
    # How often each side runs, at the size and at ten times the size.
    rounds: tuple[int, int] = (5, 3)
    # Starts a new server around each run of a side, outside what is measured.
    wrapper: Sequence[str | Path] = ()
    # Sheaf's side runs the one peer too, a sample of each in turn.
    in_one_process: bool = False


def native(side: str, name: str = "Sheaf", scales: bool = True) -> Side:
    return Side(name, lambda: [RELEASE / "bench/sheaf_bench", side], scales)


def remote(side: str, name: str = "Sheaf", scales: bool = True) -> Side:
    return Side(name, lambda: [RELEASE / "bench/sheaf_bench_remote", side], scales)


def python(name: str, script: str, *arguments: str, scales: bool = True) -> Side:
    file = PEERS / "python" / script
    return Side(name, lambda: [install.python_peers() / "python", file, *arguments], scales)


def by_hand(name: str, way: str, table: str, target: float) -> Row:
    peer = native(f"{table}-by-hand", "a prepared statement")
    return Row(name, f"{{:,}} SQLite writes {way}", 100_000, native(name), [peer], target)


def structure(name: str, theirs: str, size: int, peer_scales: bool = True) -> Row:
    peer = python("beaver-db", "structures.py", theirs, scales=peer_scales)
    work = f"`batched()` of {{:,}} on {name if name.endswith('s') else 'a ' + name}"
    return Row(name, work, size, native(name), [peer], 1 / 3, rounds=(5, 1))


def table_query(name: str, query: str) -> Row:
    work = f"{query} in {{:,}} rows"
    peer = native(name, "a prepared statement")
    return Row(name, work, 1_000_000, native(name), [peer], 2, rounds=(2, 0), in_one_process=True)


def table_export(kind: str, key: str) -> Row:
    script: list[str | Path] = [sys.executable, ROOT / "bench/sides/table_export.py"]
    sheaf = Side("Sheaf", lambda: [*script, "sheaf", RELEASE / "bin/sheaf", kind])
    peer = Side("the sqlite3 shell", lambda: [*script, "sqlite3", "sqlite3", kind], scales=False)
    work = f"export of {{:,}} rows by a {key} key"
    return Row(f"export-{kind}", work, 1_000_000, sheaf, [peer], 2, rounds=(3, 1))


def served(name: str, protocol: str, server: str) -> Row:
    peer = remote(f"{name}-unbatched", "batching off", scales=False)
    wrapper: list[str | Path] = [ROOT / "tests/servers/with-servers", server, "--"]
    work = f"{{:,}} finds over {protocol}"
    return Row(name, work, 1000, remote(name), [peer], None, rounds=(1, 1), wrapper=wrapper)


def with_batching(side: Side, batching: str, scales: bool = True) -> Side:
    """The same side with another value for `batching`."""
    name = "batching off" if batching == "false" else batching.strip("{}")
    setting = f"SHEAF_BENCH_BATCHING={batching}"
    return Side(name, lambda: ["env", setting, *side.command()], scales)


def mongo_callers(name: str, work: str, size: int, settings: list[str]) -> Row:
    peers = [with_batching(remote(name), setting, setting != "false") for setting in settings]
    return Row(name, work, size, remote(name), peers, 1.1, rounds=(7, 1), wrapper=MONGO)


MONGO: list[str | Path] = [ROOT / "tests/plugins/mongo/with-server", "mongod"]
TUNED = ["{max_in_flight: 1}", "{max_in_flight: 2}", "{max_in_flight: 4}", "{delay: 1ms}", "false"]
IMPORT: list[str | Path] = [sys.executable, ROOT / "bench/sides/csv_import.py"]

ROWS = [
    Row(
        "finds",
        "{:,} distinct finds a tick",
        1000,
        native("finds"),
        [Side("DataLoader", install.dataloader), Side("dataloadgen", install.dataloadgen)],
        0.5,
        rounds=(11, 7),
    ),
    Row(
        "single",
        "{:,} finds, one at a time",
        20_000,
        native("single"),
        [native("single-unbatched", "batching off")],
        1.2,
    ),
    by_hand("batched", "through `batched()`", "dict", 1.25),
    by_hand("bulk", "through a bulk", "records", 1.25),
    by_hand("creates", "as queued creates", "records", 1.5),
    Row(
        "threads",
        "{:,} durable writes from 64 threads",
        2560,
        native("threads"),
        [
            native("threads-own-connections", "a connection each", scales=False),
            native("threads-one-connection", "one locked connection", scales=False),
        ],
        1 / 8,
        rounds=(3, 1),
    ),
    structure("dict", "dict", 100_000),
    # beaver-db raises RecursionError before a list has 6,000 values.
    structure("list", "list", 5000, peer_scales=False),
    structure("log", "log", 100_000),
    structure("blobs", "blob", 10_000),
    structure("documents", "docs", 2000, peer_scales=False),
    Row(
        "import",
        "import of {:,} CSV rows",
        1_000_000,
        Side("Sheaf", lambda: [*IMPORT, "sheaf", RELEASE / "bin/sheaf"]),
        [
            Side(
                "sqlite-utils",
                lambda: [*IMPORT, "sqlite-utils", install.python_peers() / "sqlite-utils"],
                scales=False,
            )
        ],
        1 / 5,
        max_megabytes=100,
        rounds=(3, 1),
    ),
    table_query("table-ne", "`ne` on an indexed column"),
    table_query("table-nocase", "top 10 by a `NOCASE` column"),
    table_query("table-boolean", "top 10 by a boolean column"),
    table_export("bigint", "`BIGINT`"),
    table_export("text", "`NOCASE`"),
    table_export("real", "`REAL`"),
    table_export("blob", "`BLOB`"),
    Row(
        "vectors",
        "exact top 10 of {:,} vectors",
        100_000,
        native("vectors"),
        [python("Faiss", "vectors.py")],
        1.0,
        rounds=(3, 1),
    ),
    Row(
        "mongo",
        "{:,} MongoDB inserts",
        10_000,
        remote("mongo"),
        [remote("mongo-by-hand", "a libmongoc bulk")],
        1.15,
        rounds=(15, 5),
        wrapper=MONGO,
    ),
    Row(
        "mongo-top",
        "top 10 by a date in {:,} MongoDB documents",
        1_000_000,
        remote("mongo-top"),
        [remote("mongo-top-by-hand", "a libmongoc find")],
        2,
        max_examined=200,
        rounds=(2, 0),
        wrapper=MONGO,
    ),
    mongo_callers("callers", "{:,} MongoDB finds from 64 threads", 64_000, TUNED),
    mongo_callers("callers-mixed", "{:,} such calls, every tenth a write", 25_600, TUNED),
    mongo_callers("callers-one", "{:,} MongoDB finds from one thread", 5000, ["false"]),
    Row(
        "callers-distant",
        "{:,} finds from 64 threads, with 20 ms of latency",
        3200,
        native("callers-distant"),
        [with_batching(native("callers-distant"), "false")],
        1.2,
        max_calls=1 / 4,
        rounds=(5, 1),
    ),
    served("rest", "REST", "json-server"),
    served("graphql", "GraphQL", "postgraphile"),
    Row(
        "graphql-fetch",
        "{:,} finds over GraphQL, with a route for many keys",
        1000,
        remote("graphql-fetch"),
        [remote("graphql-fetch", "one query by hand")],
        1.3,
        rounds=(7, 2),
        in_one_process=True,
        wrapper=[ROOT / "tests/servers/with-servers", "apollo", "--"],
    ),
]
