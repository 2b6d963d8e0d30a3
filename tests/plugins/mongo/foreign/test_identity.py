"""A call meets the document that its key names, and no other."""

import json

from bson import Int64, ObjectId, Timestamp
from bson.datetime_ms import DatetimeMS
from frame import Json, Site, call, keys, repeating
from values import NOON, OID, UUID, as_uuid


def codes(results: list[Json]) -> list[str]:
    return ["ok" if result["ok"] else result["error"]["code"] for result in results]


class Writes(Site):
    def test_a_key_does_not_match_inside_an_array(self) -> None:
        arrays = [{"_id": 1, "id": ["a", "b", "c"], "precious": 1}]
        self.db.t.insert_many([*arrays, {"_id": 2, "id": "a"}])
        self.configure({"keyed_by_field": ["t"]})
        for flags in ([], ["--no-batch"]):
            writes = [call("upsert", "t", item={"id": key, "n": 1}) for key in "ab"]
            writes += [call("update", "t", key="b", item={"n": 2})]
            self.succeed([*writes, call("delete", "t", key="c")], *flags)
            self.assertEqual([one.get("n") for one in self.db.t.find()], [None, 1, 2])
            self.succeed([call("delete", "t", key="b")], *flags)
            self.assertEqual(list(self.db.t.find()), [*arrays, {"_id": 2, "id": "a", "n": 1}])

    def test_a_key_that_two_documents_have_is_refused(self) -> None:
        self.db.by_field.insert_many([{"id": key} for key in ("7", "7", "fine")])
        self.db.t.insert_many([{"_id": one} for one in (7, "7", OID, ObjectId(OID), "fine")])
        self.configure({"keyed_by_field": ["by_field"]})
        for name, key in (("by_field", "7"), ("t", "7"), ("t", OID)):
            before = self.stored(name)
            lines = [call("find", name, key=key), call("update", name, key=key, item={"n": 1})]
            lines += [call("upsert", name, item={"id": key})]
            lines += [call("delete", name, key=key)] if name == "by_field" else []
            for flags in ([], ["--no-batch"]):
                *refused, fine = self.calls([*lines, call("find", name, key="fine")], *flags)
                self.assertEqual(codes(refused), ["backend"] * len(lines))
                self.assertIn(f'have the key "{key}"', refused[0]["error"]["message"])
                self.assertEqual(fine["item"], {"id": "fine"})
            self.assertEqual(self.stored(name), before)

        # The first is read, for the find's sake, and the second is not.
        lines = [call("delete", "t", key=7), call("find", "t", key=7), call("delete", "t", key=OID)]
        self.assertIsNone(self.succeed(lines)[1]["item"])
        self.assertEqual(list(self.db.t.find()), [{"_id": "fine"}])

    def test_a_key_that_the_collation_takes_for_another_is_a_conflict(self) -> None:
        self.db.create_collection("t", collation={"locale": "en", "strength": 2})
        self.db.t.insert_one({"_id": "Ann"})
        items = [{"id": "ann"}, {"id": "ANN", "$a": 1}]
        results = self.calls([call("upsert", "t", item=item) for item in items])
        self.assertEqual(codes(results), ["conflict"] * 2)
        self.assertEqual(list(self.db.t.find()), [{"_id": "Ann"}])

    def test_an_empty_timestamp_is_kept_or_refused(self) -> None:
        item = {"id": "a", "at": {"$timestamp": {"t": 0, "i": 0}}}
        writes = [call(op, "t", item=item) for op in ("create", "upsert", "upsert")]
        for write, code in zip(writes, ("bad_request", "ok", "ok"), strict=True):
            self.assertEqual(codes(self.calls([write])), [code])
            stored = [one["at"] for one in self.db.t.find()]
            self.assertEqual(stored, [Timestamp(0, 0)] if code == "ok" else [])
        self.succeed([call("update", "t", key="a", item={"n": 1})])
        self.assertEqual(self.db.t.find_one(), {"_id": "a", "at": Timestamp(0, 0), "n": 1})


class Types(Site):
    def test_an_item_whose_key_was_edited_gets_its_own_id(self) -> None:
        self.db.t.insert_one({"_id": 1, "id": "ann"})
        self.configure({"keyed_by_field": ["t"]})
        item = json.loads(self.sheaf("export", "t").stdout)
        self.succeed([call(op, "t", item=item | {"id": op}) for op in ("create", "upsert")])
        self.assertEqual(sorted(self.db.t.distinct("id")), ["ann", "create", "upsert"])

    def test_the_entry_of_a_key_may_be_its_extended_json(self) -> None:
        noon = "2024-01-01T12:00:00.000Z"
        cases: list[tuple[object, object, object]] = [
            (UUID, {"$uuid": UUID}, as_uuid(UUID)),
            ("binary:00:0001", {"$binary": {"base64": "AAE=", "subType": "00"}}, b"\0\1"),
            (noon, {"$date": {"$numberLong": str(NOON)}}, DatetimeMS(NOON)),
            (OID, OID, OID),
            (7, {"$numberLong": "7"}, Int64(7)),
            ("other", {"$date": noon}, "other"),
            ("empty", {}, "empty"),
        ]
        items = [{"id": key, "_sheaf_types": {"id": entry}} for key, entry, _ in cases]
        self.succeed([call("create", "t", item=item) for item in items])
        self.db.expected.insert_many([{"_id": stored} for _, _, stored in cases])
        self.assertEqual(self.stored("t"), self.stored("expected"))

    def test_many_entries_in_another_order_find_their_members(self) -> None:
        wide = {f"m{n}": Int64(n) if n % 2 else n for n in range(4000)}
        types = {name: "long" for name, n in reversed(wide.items()) if n % 2}
        item = {"id": "a", "in": wide} | wide
        self.db.expected.insert_one({"_id": "a", "in": wide} | wide)
        for more in ({"_sheaf_types": types | {"in": types}}, {}):
            self.succeed([call("upsert", "t", item=item | more)])
            self.assertEqual(self.stored("t"), self.stored("expected"))


class Views(Site):
    def exported(self, name: str) -> list[str]:
        done = self.sheaf("export", name)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [json.loads(line)["id"] for line in done.stdout.splitlines()]

    def test_views_and_time_series_export(self) -> None:
        names = [f"k{n:04}" for n in range(4200)]
        self.db.t.insert_many([{"_id": name} for name in names])
        self.db.create_collection("plain", viewOn="t", pipeline=[])
        hide = {"$project": {"_id": 0, "id": "$_id"}}
        self.db.create_collection("hidden", viewOn="t", pipeline=[hide])
        # The first page ends between two documents with one key.
        odd = [{"id": names[4095]}, {"id": ["a", "z"]}, {"other": 1}]
        self.db.more.insert_many(odd)
        union = {"$unionWith": {"coll": "more", "pipeline": [{"$unset": "_id"}]}}
        self.db.create_collection("odd", viewOn="t", pipeline=[hide, union])
        self.db.create_collection("series", timeseries={"timeField": "at"})
        self.db.series.insert_many([{"_id": name, "at": DatetimeMS(NOON)} for name in "ab"])
        self.configure({"keyed_by_field": ["hidden", "odd"]})
        self.assertEqual(self.exported("plain"), names)
        self.assertEqual(self.exported("hidden"), names)
        self.assertEqual(self.exported("series"), ["a", "b"])
        done = self.sheaf("export", "odd")
        self.assertEqual([json.loads(line)["id"] for line in done.stdout.splitlines()], names)
        self.assertEqual(done.returncode, 1)
        self.assertIn(f'another document, "{names[4095]}"', done.stderr)
        self.assertIn("to be its key", done.stderr)

    def test_a_limited_query_gives_each_record_once_while_it_changes(self) -> None:
        self.db.t.insert_many([{"_id": f"k{n:02}", "n": 0} for n in range(30)])
        self.db.create_collection("view", viewOn="t", pipeline=[])
        # This one has other bytes at each reading.
        self.db.create_collection("dice", viewOn="t", pipeline=[{"$set": {"r": {"$rand": {}}}}])
        with repeating(lambda: self.db.t.update_many({}, {"$inc": {"n": 1}})):
            lines = [call("find_many", name, limit=10) for name in ("view", "dice")]
            for result in self.succeed(lines * 10, "--no-batch"):
                self.assertEqual(keys(result), [f"k{n:02}" for n in range(10)])

    def test_a_view_may_repeat_an_id(self) -> None:
        self.db.t.insert_many([{"_id": name, "n": [1, 2]} for name in "abc"])
        self.db.create_collection("view", viewOn="t", pipeline=[{"$unwind": "$n"}])
        [result] = self.succeed([call("find_many", "view", limit=4)])
        self.assertEqual((keys(result), keys(result, "n")), (list("aabb"), list("1212")))
