"""Other clients write meanwhile, and servers are not as Sheaf would set them up."""

import itertools
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from frame import Site, call, keys, repeating
from pymongo import MongoClient


class Moving(Site):
    """On a server of its own, whose scans pause at every document as long ones do now and then."""

    flags: tuple[str, ...] = ()

    @classmethod
    def setUpClass(cls) -> None:
        data = cls.enterClassContext(tempfile.TemporaryDirectory())
        script = Path(__file__).parent.parent / "servers/mongod.py"
        command = [sys.executable, str(script), *cls.flags, "--data", data]
        pipe = subprocess.PIPE
        server = cls.enterClassContext(subprocess.Popen(command, stdin=pipe, stdout=pipe))
        assert server.stdout
        cls.uri = f"mongodb://127.0.0.1:{int(server.stdout.readline())}/"
        with MongoClient(cls.uri) as client:
            client.admin.command("setParameter", internalQueryExecYieldIterations=1)

    def test_no_record_is_missed_or_given_twice_while_it_moves(self) -> None:
        count = 1000
        self.db.t.insert_many([{"_id": n, "owner": 1, "n": n} for n in range(count)])
        self.db.t.create_index(["owner", "n"])
        self.db.t.create_index("n")

        def move() -> None:
            self.db.t.update_many({}, {"$mul": {"n": -1}}, hint="_id_")

        reads = [
            call("find_many", "t", where={"n": {"gte": -count}}),
            call("find_many", "t", order="-n", limit=count + 1),
            call("find_all_by", "t", field="owner", value=1),
        ]
        with repeating(move):
            lists = [keys(result) for result in self.succeed(reads * 4, "--no-batch")]
            lines = self.sheaf("export", "t").stdout.splitlines()
        for listed in [*lists, [json.loads(line)["id"] for line in lines]]:
            self.assertEqual(sorted(map(int, listed)), list(range(count)))

    def test_the_front_of_a_queue_is_found_while_it_is_taken(self) -> None:
        self.db.t.insert_many([{"_id": n, "due": n} for n in range(300)])
        self.db.t.create_index("due")
        numbers = itertools.count(step=10)

        def take() -> None:
            n = next(numbers)
            self.db.t.insert_many([{"_id": k, "due": k} for k in range(n + 300, n + 310)])
            self.db.t.delete_many({"_id": {"$lt": n + 10}})

        with repeating(take):
            results = self.succeed(
                [call("find_many", "t", order="due", limit=1)] * 60, "--no-batch"
            )
        fronts = [result["items"][0]["id"] for result in results]
        self.assertEqual(fronts, sorted(fronts))


class Writes(Site):
    def test_two_processes_upsert_the_same_keys_under_keyed_by_field(self) -> None:
        self.db.create_collection("collated", collation={"locale": "en", "strength": 2})
        names = ["plain", "collated"]
        for name in names:
            self.db[name].create_index("id", unique=True)
        self.configure({"keyed_by_field": names})
        upserts = [
            call("upsert", name, item={"id": f"k{n}"}) for name in names for n in range(1500)
        ]
        with ThreadPoolExecutor() as pool:
            list(pool.map(self.succeed, [upserts, upserts]))
        self.assertEqual([self.db[name].count_documents({}) for name in names], [1500, 1500])
        [other] = self.calls([call("upsert", "collated", item={"id": "K1"})])
        self.assertEqual(other["error"]["code"], "conflict")

    def test_a_time_series_takes_no_given_key(self) -> None:
        self.db.create_collection("t", timeseries={"timeField": "at"})
        item = {"at": {"$date": "2024-01-01T12:00:00.000Z"}}
        keyed = [call(op, "t", item=item | {"id": "a"}) for op in ("create", "create", "upsert")]
        *refused, made, listed = self.calls(
            [*keyed, call("create", "t", item=item), call("find_many", "t", order="-at", limit=5)],
            "--no-batch",
        )
        self.assertEqual([result["error"]["code"] for result in refused], ["unsupported"] * 3)
        self.assertEqual(listed["items"], [made["item"]])
        self.assertEqual(self.db.t.count_documents({}), 1)

    def test_a_find_sees_its_own_write_whatever_the_read_concern(self) -> None:
        joint = "&" if "?" in self.uri else "?"
        self.configure({"uri": f"{self.uri}{joint}w=1&readConcernLevel=majority"})
        pairs = [(call("create", "t", item={"id": n}), call("find", "t", key=n)) for n in range(20)]
        results = self.succeed([one for pair in pairs for one in pair], "--no-batch")
        self.assertEqual(
            [result["item"] for result in results[1::2]], [{"id": n} for n in range(20)]
        )

    def test_routes_to_a_later_entry_that_lists_the_collection(self) -> None:
        file = {"name": "file", "library": "sqlite", "options": {"path": "app.db"}}
        plugins = self.config["plugins"]
        assert isinstance(plugins, list)
        self.configure(plugins=[*plugins, file | {"collections": ["t"]}])
        self.succeed([call("create", name, item={"id": "a"}) for name in ("t", "other")])
        self.assertEqual((len(self.stored("t")), len(self.stored("other"))), (0, 1))
