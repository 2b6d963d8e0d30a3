"""Keys of every type, pages, and copies through export and import."""

import json
import math
import random
import struct
import uuid
from collections.abc import Callable
from typing import Any

from bson import Binary, Decimal128, Int64, ObjectId
from bson.datetime_ms import DatetimeMS
from frame import Site, call, keys
from values import NOON, OID, UUID, VALUES, as_uuid, raw_document, raw_text

IDS: dict[str, Any] = {
    UUID: as_uuid(UUID),
    "1" + UUID[1:]: "1" + UUID[1:],
    OID: ObjectId(OID),
    "7" + OID[1:]: "7" + OID[1:],
    "binary:00:0001": Binary(b"\0\1"),
    "binary:03:" + "75" * 16: Binary(b"u" * 16, 3),
    "2024-01-01T12:00:00.000Z": DatetimeMS(NOON),
    "1969-12-31T23:59:59.000Z": DatetimeMS(-1000),
    "2020-01-01T12:00:00.000Z": "2020-01-01T12:00:00.000Z",
    **{"7": Int64(7), "8": 8.0, "9": Decimal128("9.00"), "10": 10, "11": "11", "-12": -12},
    **{"1.5": 1.5, "2.50": Decimal128("2.50"), "9.25": 9.25, "-0.5": -0.5, "-3.5": -3.5},
    **{"0.25": 0.25, "1e+30": 1e30, "1e-07": 1e-7, "0": 0, "4.5": "4.5"},
}
CASE_BLIND = {"locale": "en", "strength": 2}


class Keys(Site):
    def test_every_key_finds_changes_and_deletes_its_own_record(self) -> None:
        self.db.t.insert_many([{"_id": stored, "key": key} for key, stored in IDS.items()])
        before = self.stored("t")
        [listed] = self.succeed([call("find_many", "t")])
        self.assertEqual(keys(listed), sorted(IDS))
        self.assertEqual(keys(listed, "key"), sorted(IDS))

        creates = self.calls([call("create", "t", item={"id": key}) for key in IDS])
        self.assertEqual({result["error"]["code"] for result in creates}, {"conflict"})
        self.succeed([call("upsert", "t", item=item) for item in listed["items"]])
        self.succeed([call("delete", "t", key=key) for key in ("1.50", "2.5", "9.00", "8.0")])
        self.assertEqual(self.stored("t"), before)

        found = self.succeed([call("find", "t", key=key) for key in IDS])
        self.assertEqual([result["item"]["key"] for result in found], list(IDS))
        self.succeed([call("update", "t", key=key, item={"again": key}) for key in IDS])
        self.assertEqual([one["again"] for one in self.db.t.find()], list(IDS))
        self.succeed([call("delete", "t", key=key) for key in IDS])
        self.assertEqual(self.stored("t"), [])

    def test_keys_of_every_type_page_in_the_order_of_their_texts(self) -> None:
        self.db.t.insert_many([{"_id": stored} for stored in IDS.values()])
        starts = ["", "0.3", "9.", "a", *IDS]
        pages = self.succeed([call("find_many", "t", after=key, limit=2) for key in starts])
        for start, page in zip(starts, pages, strict=True):
            self.assertEqual(keys(page), [key for key in sorted(IDS) if key > start][:2], start)

    def test_a_new_uuid_key_takes_the_type_of_the_others(self) -> None:
        self.db.uuids.insert_one({"_id": as_uuid("f" + UUID[1:])})
        self.succeed([call("create", name, item={"id": UUID}) for name in ("uuids", "strings")])
        self.assertIsNotNone(self.db.uuids.find_one({"_id": as_uuid(UUID)}))
        self.assertEqual(list(self.db.strings.find()), [{"_id": UUID}])

    def test_a_page_after_a_key_costs_the_same_anywhere(self) -> None:
        draw = random.Random(3)
        kinds: dict[str, Callable[[int], object]] = {
            "integers": int,
            "strings": "k{}".format,
            "oids": lambda _: ObjectId(draw.randbytes(12)),
            "uuids": lambda _: as_uuid(str(uuid.UUID(bytes=draw.randbytes(16)))),
            "binaries": lambda _: Binary(draw.randbytes(8)),
            "dates": lambda n: DatetimeMS(NOON + n),
            "doubles": lambda n: (n + 1) / 2048,
            "decimals": lambda n: Decimal128(f"{n}.50"),
        }
        for name, make in kinds.items():
            self.db[name].insert_many([{"_id": make(n)} for n in range(1000)])
        self.db.by_field.insert_many([{"id": kinds["uuids"](n)} for n in range(1000)])
        self.db.by_field.create_index("id", unique=True)
        self.configure({"keyed_by_field": ["by_field"]})
        names = [*kinds, "by_field"]
        lists = [keys(result) for result in self.succeed([call("find_many", n) for n in names])]
        queries = [
            call("find_many", name, after=listed[600], limit=10)
            for name, listed in zip(names, lists, strict=True)
        ]
        for name, listed, (page, examined) in zip(
            names, lists, self.examined(queries), strict=True
        ):
            with self.subTest(name):
                self.assertEqual(keys(page), listed[601:611])
                self.assertLess(examined, 100)


class Copies(Site):
    def copy(self, source: str, target: str) -> None:
        exported = self.sheaf("export", source)
        self.assertEqual(exported.returncode, 0, exported.stderr)
        (self.folder / "rows.jsonl").write_text(exported.stdout)
        imported = self.sheaf("import", target, "rows.jsonl")
        self.assertEqual(imported.returncode, 0, imported.stderr)
        self.assertEqual(self.stored(target), self.stored(source))

    def test_a_copy_has_the_same_bson(self) -> None:
        odd = [{"$date": "2024-01-01T12:00:00Z"}, {"$numberLong": "5"}, -math.nan]
        self.db.t.insert_many(
            [{"_id": f"v{n}", "v": one, "in": [{"a.b": one}]} for n, one in enumerate(VALUES + odd)]
            + [{"_id": stored} for stored in IDS.values()]
            + [{"_id": ObjectId("8" + OID[1:]), "id": ObjectId("8" + OID[1:])}]
            + [{"_id": 70, "id": "70"}, {"_id": "own", "_sheaf_types": {"x": "long"}, "x": 1}]
            + [raw_document("undefined", 6, b""), raw_document("symbol", 14, raw_text(b"s"))]
            + [raw_document("pointer", 12, raw_text(b"t") + ObjectId(OID).binary)]
            + [raw_document("payload", 1, struct.pack("<Q", 0x7FF8_0000_0000_0123))]
        )
        before = self.stored("t")
        self.copy("t", "copy")
        [listed] = self.succeed([call("find_many", "t")])
        # Python's floats cannot hold the long decimals.
        decimals = self.db.t.distinct("_id", {"v": {"$type": "decimal"}})
        items = [
            item
            for item in listed["items"]
            if item["id"] not in decimals or not isinstance(item["v"], float)
        ]
        self.succeed([call("upsert", "t", item=item) for item in items])
        self.assertEqual(self.stored("t"), before)

    def test_a_copy_keeps_the_hidden_id_under_keyed_by_field(self) -> None:
        hidden = [ObjectId(), Int64(1), "text", {"year": 2024}]
        ids = ["ann", as_uuid(UUID), Int64(7), ObjectId(OID)]
        self.db.t.insert_many([{"_id": a, "id": b} for a, b in zip(hidden, ids, strict=True)])
        self.configure({"keyed_by_field": ["t", "copy"]})
        self.copy("t", "copy")

    def test_types_that_do_not_fit_are_ignored(self) -> None:
        types = {"id": "uuid", "a": "long", "b": "long", "c": "blob", "d": "bson:AAAA", "e": 1}
        item = {"id": "k", "a": "text", "b": 1, "c": 2, "d": 3, "e": 4}
        changes = {"c": 5, "_sheaf_types": {"c": "long"}}
        results = self.succeed(
            [
                call("create", "t", item=item | {"_sheaf_types": types}),
                call("update", "t", key="k", item=changes),
            ]
        )
        self.assertEqual([result["item"] for result in results], [item, item | {"c": 5}])
        stored = self.db.t.find_one()
        self.assertEqual(list(stored), ["_id", *"abcde"])
        self.assertEqual([type(stored[name]) for name in "bcd"], [Int64, Int64, int])

    def test_an_export_names_what_it_cannot_give(self) -> None:
        self.db.t.insert_many(
            [{"_id": {"year": 2024}}, {"_id": None}, {"_id": math.nan}, {"_id": True}]
            + [raw_document("latin", 2, raw_text(b"caf\xe9")), {"_id": 7}, {"_id": "7"}]
            + [{"_id": "fine"}, {"_id": ObjectId(OID)}]
        )
        done = self.sheaf("export", "t")
        rows = [json.loads(line)["id"] for line in done.stdout.splitlines()]
        self.assertEqual((done.returncode, rows), (1, [OID, 7, "fine"]))
        for name in ('{"year":2024}', "null", "NaN", "true", '"latin" holds text', '"7" has the'):
            self.assertIn(name, done.stderr)
        [find] = self.calls([call("find", "t", key="latin")])
        self.assertIn("not UTF-8", find["error"]["message"])

    def test_an_export_examines_each_document_once(self) -> None:
        count = 9000
        self.db.create_collection("collated", collation=CASE_BLIND)
        self.db.collated.insert_many([{"_id": f"{'aB'[n % 2]}{n}"} for n in range(count)])
        self.db.by_field.insert_many([{"id": f"k{n}"} for n in range(count)])
        self.configure({"keyed_by_field": ["by_field"]})
        self.db.command("profile", 2)
        for name in ("collated", "by_field"):
            self.assertEqual(len(set(self.sheaf("export", name).stdout.splitlines())), count)
            entries = self.db.system.profile.find({"ns": f"{self.db.name}.{name}"})
            self.assertLess(sum(one.get("docsExamined", 0) for one in entries), count + 100)
