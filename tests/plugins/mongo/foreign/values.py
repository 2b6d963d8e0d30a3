"""Values of every BSON type, and what queries should make of them."""

import datetime
import math
import re
import struct
import uuid
from decimal import Decimal
from typing import Any

import bson
from bson import Binary, Code, DBRef, Decimal128, Int64, MaxKey, MinKey, ObjectId, Regex, Timestamp
from bson.datetime_ms import DatetimeMS
from bson.raw_bson import RawBSONDocument

OID = "65a1b2c3d4e5f60718293a4b"
UUID = "0f8fad5b-d9cb-469f-a165-70867728950e"
NOON = 1_704_110_400_000
EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


def as_uuid(text: str) -> Binary:
    return Binary(uuid.UUID(text).bytes, 4)


VALUES: list[Any] = [
    *(None, True, False, 0, 2, -3, Int64(2), Int64(2**53 + 1), 2.0, -0.0, 0.1, 19.9, 1e30, 2.0**53),
    *(math.inf, -math.inf, math.nan, "", "a", "B", "é", "2", OID, UUID, "2024-01-01T12:00:00Z"),
    *map(Decimal128, ["2.00", "0.1", "19.90", "100", "-1E+400", "NaN", "0.1000000000000000000001"]),
    *map(DatetimeMS, [NOON, NOON + 1, NOON - 86_400_000, -1000, -(10**15), 10**15]),
    *(Timestamp(NOON // 1000, 0), Timestamp(NOON // 1000, 7), Timestamp(5, 2)),
    *(ObjectId(OID), ObjectId("f" + OID[1:]), as_uuid(UUID), as_uuid("f" + UUID[1:])),
    *(Binary(b"\0\1\2"), Binary(b"z" * 17, 128), Binary(b"old", 2), Binary(b"u" * 16, 3)),
    *(Regex("^a.*", "i"), Code("f()"), Code("g(x)", {"x": Int64(1)}), MinKey(), MaxKey()),
    *([], [1, Int64(2)], [None], [{"b": 1}], [DatetimeMS(NOON)], {}, {"b": Int64(1)}, {"b": [2]}),
    *({"b": DatetimeMS(NOON)}, {"b": "a"}, {"b": None}, DBRef("other", Int64(1))),
]


def raw_document(key: str, kind: int, payload: bytes) -> RawBSONDocument:
    """{_id: key, v: ...} with a value that PyMongo cannot write."""
    body = bson.encode({"_id": key})[4:-1] + bytes([kind]) + b"v\0" + payload + b"\0"
    return RawBSONDocument(struct.pack("<i", len(body) + 4) + body)


def raw_text(text: bytes) -> bytes:
    return struct.pack("<i", len(text) + 1) + text + b"\0"


def sort_key(value: object) -> tuple[Any, ...]:
    """First the rank of the value's type."""
    number = value.to_decimal() if isinstance(value, Decimal128) else value
    if isinstance(number, bool):
        return (2, number)
    if isinstance(number, int | float | Decimal):
        return (3,) if Decimal(number).is_nan() else (4, Decimal(number))
    if isinstance(value, Code | Regex):
        return (12,)
    if isinstance(value, Binary):
        return (6, len(value) + (4 if value.subtype == 2 else 0), value.subtype, bytes(value))
    plain: dict[type, Any] = {
        MinKey: lambda _: (0,),
        type(None): lambda _: (1,),
        str: lambda text: (5, text.encode()),
        ObjectId: lambda oid: (7, str(oid)),
        DatetimeMS: lambda date: (8, int(date)),
        Timestamp: lambda stamp: (9, stamp.time, stamp.inc),
        list: lambda _: (10,),
        MaxKey: lambda _: (13,),
    }
    return tuple(plain.get(type(value), lambda _: (11,))(value))


def operand_for(value: object, operand: object) -> tuple[Any, ...]:
    """The sort key of what a JSON operand means beside that value."""
    if isinstance(value, Decimal128) and isinstance(operand, float):
        return (4, Decimal(repr(operand)))
    if not isinstance(operand, str):
        return sort_key(operand)
    if isinstance(value, DatetimeMS | Timestamp) and re.match(r"\d{4}-\d\d-\d\dT", operand):
        micros = (datetime.datetime.fromisoformat(operand) - EPOCH) // datetime.timedelta.resolution
        unit = 1000 if isinstance(value, DatetimeMS) else 1_000_000
        time = Decimal(micros) / unit
        return (8, time) if isinstance(value, DatetimeMS) else (9, time, 0)
    if isinstance(value, ObjectId) and ObjectId.is_valid(operand):
        return sort_key(ObjectId(operand))
    if isinstance(value, Binary) and value.subtype == 4 and len(operand) == len(UUID):
        return sort_key(as_uuid(operand))
    return sort_key(operand)


def holds(value: object, compare: str, operand: object) -> bool:
    if isinstance(operand, list):
        return any(holds(value, "eq", one) for one in operand)
    a, b = sort_key(value), operand_for(value, operand)
    if a[0] != b[0]:
        return compare == "ne"
    return {"eq": a == b, "ne": a != b, "lt": a < b, "lte": a <= b, "gt": a > b, "gte": a >= b}[
        compare
    ]


def field_of(document: dict[str, Any], name: str) -> object:
    if name.endswith(".$date"):
        value = field_of(document, name.removesuffix(".$date"))
        return value if isinstance(value, DatetimeMS) else None
    inner: Any = document
    for step in name.split("."):
        if not isinstance(inner, dict) or step not in inner:
            return document.get(name)
        inner = inner[step]
    return inner
