"""Queries compare BSON values by value, and go through the user's indexes."""

import os
import random
from typing import Any

from bson import Decimal128, ObjectId
from bson.datetime_ms import DatetimeMS
from frame import Json, Site, call, keys
from values import NOON, OID, UUID, VALUES, as_uuid, field_of, holds, sort_key

TIMES = ["2024-01-01T12:00:00Z", "2024-01-01T13:00:00.0005+01:00", "1969-12-31T23:59:59.000Z"]
OPERANDS: list[Any] = [None, True, 0, 2, 0.1, 19.9, 2**53 + 1, 1e30, "a", "B", OID, UUID, *TIMES]
CASE_BLIND = {"locale": "en", "strength": 2}


def select(documents: list[Json], query: Json) -> list[str]:
    chosen = [
        document
        for document in sorted(documents, key=lambda one: str(one["_id"]))
        if all(
            holds(field_of(document, field), compare, operand)
            for field, tests in query.get("where", {}).items()
            for compare, operand in tests.items()
        )
    ]
    for name in reversed(query.get("order", [])):
        chosen.sort(key=lambda one: sort_key(field_of(one, name.lstrip("-"))), reverse="-" in name)
    return [str(one["_id"]) for one in chosen][query.get("offset", 0) :][: query.get("limit")]


def random_query(collection: str, draw: random.Random) -> Json:
    fields = ["a", "a", "a", "a.b", "a.$date", "n"]
    where: Json = {}
    for field in draw.choices(fields, k=draw.choice([0, 0, 1, 1, 2])):
        compare = draw.choice(["eq", "ne", "lt", "lte", "gt", "gte", "in"])
        operands = draw.sample([None, *TIMES] if "$" in field else OPERANDS, 3)
        where.setdefault(field, {})[compare] = operands if compare == "in" else operands[0]
    order = [draw.choice(["", "-"]) + field for field in draw.sample(fields, draw.randrange(3))]
    query = call("find_many", collection, where=where, order=order)
    page = {"limit": draw.choice([1, 2, 5, 20]), "offset": draw.choice([0, 0, 3])}
    return query | (page if draw.random() < 0.8 else {})


class Queries(Site):
    def test_random_queries_over_every_type_answer_as_a_full_scan(self) -> None:
        draw = random.Random(int(os.environ.get("SHEAF_TEST_SEED", 1)))
        data: dict[str, list[Json]] = {}
        queries: list[Json] = []
        for name in ("plain", "indexed", "scalars", "few", "collated"):
            values = draw.sample(VALUES, 4) if name == "few" else VALUES
            if name == "scalars":
                values = [value for value in values if not isinstance(value, list | dict)]
            data[name] = [
                {"_id": draw.choice([number, str(number), f"k{number}"]), "n": draw.randrange(3)}
                | ({"a": draw.choice(values)} if draw.random() < 0.9 else {})
                | ({"a.b": draw.choice(values)} if draw.random() < 0.05 else {})
                for number in range(0, 1400, 7)
            ]
            self.db.create_collection(name, collation=CASE_BLIND if name == "collated" else None)
            self.db[name].insert_many(data[name])
            for field in [] if name == "plain" else ["a", "a.b"]:
                self.db[name].create_index(field)
            count = int(os.environ.get("SHEAF_TEST_CASES", 80))
            queries += [random_query(name, draw) for _ in range(count)]
        for query, result in zip(queries, self.succeed(queries), strict=True):
            self.assertEqual(keys(result), select(data[query["collection"]], query), query)

        finds = [
            call("find_all_by", "indexed", field=field, value=value)
            for field in ("a", "a.b")
            for value in OPERANDS
        ]
        for find, result in zip(finds, self.succeed(finds), strict=True):
            query = {"where": {find["field"]: {"eq": find["value"]}}}
            self.assertEqual(keys(result), select(data["indexed"], query), find)

    def test_paths_into_wrapped_values_keep_working(self) -> None:
        self.db.t.insert_many(
            [
                {"_id": "a", "at": DatetimeMS(NOON), "price": Decimal128("100.00")},
                {
                    "_id": "b",
                    "at": DatetimeMS(0),
                    "price": Decimal128("19.90"),
                    "by": ObjectId(OID),
                },
                {"_id": "c", "tag": as_uuid(UUID)},
            ]
        )
        cases: list[tuple[Json, list[str]]] = [
            ({"at.$date": {"gte": "2024"}}, ["a"]),
            ({"at": {"gte": "2024-01-01", "lt": "2024-01-02"}}, ["a"]),
            ({"price.$numberDecimal": "19.90"}, ["b"]),
            ({"price.$numberDecimal": {"gt": "20"}}, ["a"]),
            ({"by.$oid": {"gt": "65a1"}}, ["b"]),
            ({"tag.$binary.subType": "04"}, ["c"]),
            ({"tag": UUID.upper()}, ["c"]),
        ]
        results = self.succeed([call("find_many", "t", where=where) for where, _ in cases])
        self.assertEqual([keys(result) for result in results], [wanted for _, wanted in cases])

    def test_a_top_ten_examines_under_200_documents(self) -> None:
        draw = random.Random(2)
        documents = []
        for number, value in enumerate(draw.sample(range(3000), 3000)):
            full = {
                "number": value,
                "text": f"t{value:05}",
                "date": DatetimeMS(NOON + (value - 1500) * 1000),
                "decimal": Decimal128(f"{value}.10"),
            }
            document = {"_id": number, "ties": value % 3, "sorted_ties": value % 10} | full
            document |= {"nested": {"number": value}}
            documents.append(document | ({"some": full["date"]} if value % 4 else {}))
        bounds = {"number": 1500, "text": "t015", "date": TIMES[0], "decimal": 1500.1}
        bounds |= {"ties": 1, "sorted_ties": 5, "some": TIMES[0], "nested.number": 1500}
        bounds |= {"date.$date": TIMES[0]}
        self.db.create_collection("collated", collation=CASE_BLIND)
        queries = []
        for name in ("t", "collated"):
            self.db[name].insert_many(documents)
            for field, bound in bounds.items():
                index = [field.removesuffix(".$date")] + (["_id"] if "sorted" in field else [])
                self.db[name].create_index(index)
                queries += [
                    call("find_many", name, where=where, order=[sign + field], limit=10)
                    for sign in ("", "-")
                    for where in ({}, {field: {"gt": bound}}, {field: {"lte": bound}})
                    if name == "t" or field in ("number", "date")
                ]
        queries += [call("find_many", "t", order=["-id"], limit=10)]
        for document in documents:
            document["id"] = document["_id"]
        for query, (result, examined) in zip(queries, self.examined(queries), strict=True):
            with self.subTest(query):
                self.assertEqual(keys(result), select(documents, query))
                self.assertLess(examined, 200)

    def test_an_empty_array_is_seen_in_an_indexed_field(self) -> None:
        self.db.t.create_index("a")
        self.db.t.insert_many([{"_id": n, "a": n} for n in range(9)] + [{"_id": "e", "a": []}])
        [result] = self.succeed([call("find_many", "t", order="-a", limit=2)])
        self.assertEqual(keys(result), ["e", "8"])

    def test_an_index_on_a_position_changes_no_answer(self) -> None:
        self.db.t.insert_many([{"_id": 1, "a": [5]}, {"_id": 2, "a": {"0": 3}}, {"_id": 3}])
        self.db.t.create_index("a.0")
        nulls, first = self.succeed(
            [
                call("find_many", "t", where={"a.0": None}),
                call("find_many", "t", order="a.0", limit=1),
            ]
        )
        self.assertEqual((keys(nulls), keys(first)), (["1", "3"], ["1"]))
