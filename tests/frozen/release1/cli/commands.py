"""The flags, JSON output and exit status of run, check, bulk, resume, search and conform."""

import json
import unittest
from typing import Any

from workplace import CONFIG, Exactly, Workplace, failure

COMMANDS = ("run", "check", "bulk", "resume", "search", "import", "export", "conform")


def line(op: str, collection: str = "todos", **members: object) -> str:
    return json.dumps({"op": op, "collection": collection, **members}) + "\n"


def item(value: object) -> dict[str, object]:
    return {"ok": True, "item": Exactly(value)}


def failed(code: str) -> dict[str, object]:
    return {"ok": False, "error": failure(code)}


def write(op: str, **members: object) -> dict[str, object]:
    return {"op": op, "collection": "todos", **members}


def counts(insert: int = 0, update: int = 0, delete: int = 0, skipped: int = 0) -> dict[str, int]:
    return {"insert": insert, "update": update, "delete": delete, "skipped": skipped}


class Usage(Workplace):
    def test_help_and_version(self) -> None:
        self.assertRegex(self.bare("--version"), r"^sheaf \d+\.\d+\.\d+")
        for flag in ("-h", "--help"):
            overview = self.bare(flag)
            for command in COMMANDS:
                self.assertIn(command, overview)
        for command in COMMANDS:
            self.assertIn("--config", self.bare(command, "--help"))

    def test_wrong_usage(self) -> None:
        self.bare(status=2)
        self.bare("no-such-command", status=2)
        for command in COMMANDS:
            self.text(f"{command} --no-such-flag", status=2)

    def test_check(self) -> None:
        self.assertIn("invoices", self.bare("check", "--config", "app.yaml"))
        self.bare("check", "--config=app.yaml")
        self.bare("check", "-c", "absent.yaml", status=2)
        self.bare("check", "-c", self.write("key.yaml", "no_such_key: 1"), status=2)
        self.bare("check", "-c", self.write("lib.yaml", "plugins: [{library: absent}]"), status=2)

    def test_conform(self) -> None:
        self.write(
            "app.yaml",
            "plugins:\n"
            "  - {name: db, library: sqlite, options: {path: app.db, synchronous: off}}\n"
            '  - {name: bad, library: "${FROZEN_SDK_PLUGIN}", options: {serves: wrong_answers}}\n',
        )
        self.text("conform --plugin db --group tenant")
        self.text("conform --plugin bad", status=1)
        self.text("conform --plugin absent", status=2)


class Run(Workplace):
    def test_each_operation_gives_the_same_with_and_without_batching(self) -> None:
        steps = [
            (line("create", item={"id": "a", "n": 1}), item({"id": "a", "n": 1})),
            (line("create", item={"id": "a"}), failed("conflict")),
            (line("update", key="a", item={"n": 2}), item({"id": "a", "n": 2})),
            (line("update", key="z", item={}), failed("not_found")),
            (line("upsert", item={"id": 7, "n": 2}), item({"id": 7, "n": 2})),
            (line("find", key="7"), item({"id": 7, "n": 2})),
            (line("delete", key=7), item(None)),
            (line("find", key=7), item(None)),
            (
                line("find_all_by", field="n", value=2),
                {"ok": True, "items": Exactly([{"id": "a", "n": 2}])},
            ),
            (line("find", where={"n": 2}), item({"id": "a", "n": 2})),
            (line("delete", key="a"), item(None)),
            (line("find_many"), {"ok": True, "items": []}),
            ("\nnot json\n", failed("bad_request")),
            (line("find", key="a", no_such_member=1), failed("bad_request")),
            (line("no_such_op"), failed("bad_request")),
        ]
        self.write("lines.jsonl", "".join(text for text, _ in steps))
        for flags in ("", "--no-batch", "--explain"):
            results = self.sheaf(f"run {flags} lines.jsonl", status=1)
            self.expect(results, [result for _, result in steps])

    def test_queries(self) -> None:
        rows = [{"id": "a", "n": 3, "o": {"t": "x"}}, {"id": "b", "n": 1}, {"id": "c", "n": 2}]
        self.sheaf("run", stdin="".join(line("create", item=row) for row in rows))
        queries: list[tuple[dict[str, Any], str]] = [
            ({"where": {"o.t": "x"}}, "a"),
            ({"where": {"n": {"eq": 2}}}, "c"),
            ({"where": {"n": {"ne": 2}}}, "ab"),
            ({"where": {"n": {"gt": 1, "lt": 3}}}, "c"),
            ({"where": {"n": {"gte": 1, "lte": 2}}}, "bc"),
            ({"where": {"n": {"in": [1, 3]}}}, "ab"),
            ({"order": "n"}, "bca"),
            ({"order": ["o.t", "-n"]}, "cba"),
            ({"limit": 1, "offset": 1}, "b"),
            ({"after": "a"}, "bc"),
        ]
        results = self.sheaf("run -", stdin="".join(line("find_many", **q) for q, _ in queries))
        found = ["".join(row["id"] for row in result["items"]) for result in results]
        self.assertEqual(found, [keys for _, keys in queries])

    def test_options_on_a_line(self) -> None:
        self.write(
            "app.yaml",
            "batching: true\ntimeout: 2h\n"
            'plugins: [{library: "${FROZEN_SDK_PLUGIN}", options: {serves: inspection}}]\n',
        )
        lines = [
            line("find", key="a", group="tenant", params={"p": 1}, meta={"note": "hello"}),
            line("find", key="b", batch=False, timeout=600_000),
            line("find", key="c", batch=False, timeout="600s", fetch_policy="no-cache"),
            line("find", key="d", fetch_policy="cache-only"),
        ]
        self.expect(
            self.sheaf("run", stdin="".join(lines), status=1),
            [
                {"item": {"group": "tenant", "params": {"p": 1}, "note": "hello"}},
                {"item": {"size": 1, "hurried": True}},
                {"item": {"size": 1, "hurried": True}},
                failed("config"),
            ],
        )

    def test_numbers_keep_their_digits(self) -> None:
        stored = '{"id":"a","n":1.50,"big":12345678901234567890123}'
        sent = '{"op":"create","collection":"todos","item":' + stored + "}"
        self.assertIn(stored, self.text("run", stdin=sent))

    def test_stats(self) -> None:
        self.write("app.yaml", CONFIG + "cache: true\n")
        lines = [line("find", key="a")] * 2 + [line("update", key="a", item={})]
        lines += [line("delete", key="a"), line("find_many", fetch_policy="no-cache"), "?\n"]
        self.sheaf("run --no-batch --stats stats.json", stdin="".join(lines), status=1)
        hook = {"plugin": "db", "hook": str, "calls": int, "offered": int, "resolved": int}
        stats = json.loads(self.read("stats.json"))
        self.expect(
            stats,
            {
                "operations": 5,
                "backend_calls": 4,
                "lines": 6,
                "failed": 2,
                "deduplicated": 0,
                "cache_hits": 1,
                "cache_misses": 1,
                "operations_by_type": {"find": 2, "update": 1, "delete": 1, "find_many": 1},
                "errors": {"not_found": 1},
                "flushes": dict,
                "hooks": [hook] * len(stats["hooks"]),
            },
        )
        self.assertEqual(sum(entry["resolved"] for entry in stats["hooks"]), 4)

    def test_input_files(self) -> None:
        sent = '{"op":"upsert","collection":"todos","item":{"id":"Łódź"}}\r\n'
        self.write("utf16.jsonl", sent.encode("utf-16"))
        self.write("1250.jsonl", sent.encode("cp1250"))
        self.expect(self.sheaf("run utf16.jsonl"), [item({"id": "Łódź"})])
        self.expect(self.sheaf("run --encoding windows-1250 1250.jsonl"), [item({"id": "Łódź"})])
        self.text("run absent.jsonl", status=2)


class Bulk(Workplace):
    def bulk(self, status: int = 0, **plan: object) -> list[Any]:
        return self.sheaf("bulk", self.write("plan.json", json.dumps(plan)), status=status)

    def test_writes_and_effects(self) -> None:
        result = self.bulk(
            writes=[
                write("insert", item={"id": "a", "old": 1}),
                write("update", key="a", set={"o.t": "x"}, unset=["old"]),
                write("patch", key="a", inc={"n": 2}),
                write("patch", key="z", inc={"n": 2}),
                write("insert", collection="invoices", item={}),
                write("delete", collection="invoices", key="INV-000001"),
            ],
            effects=[
                {"name": "notify", "timeout": "60s"},
                {"name": "echo", "kind": "action", "payload": {"n": 1}, "throw_on_error": True},
            ],
            concurrency=1,
            atomic=True,
            durable=True,
            group="tenant",
            timeout=60_000,
        )
        done = {"id": str, "ok": True, "skipped": False, "errors": []}
        expected = {
            "ok": True,
            "committed": True,
            "operations": counts(insert=2, update=2, delete=1, skipped=1),
            "keys": [{"index": 4, "key": "INV-000001"}],
            "side_effects": [
                {"kind": "hook", "name": "notify", "data": None, **done},
                {"kind": "action", "name": "echo", "data": Exactly({"n": 1}), **done},
            ],
        }
        self.expect(result, [expected])
        self.assertNotIn("error", result[0])
        self.expect(self.sheaf("export todos"), Exactly([{"id": "a", "o": {"t": "x"}, "n": 2}]))

    def test_a_failed_write(self) -> None:
        writes = [write("insert", item={"id": "a"}), write("update", key="z", set={"n": 1})]
        expected = {
            **failed("not_found"),
            "committed": False,
            "errors": [{"index": 1, **failure("not_found")}],
        }
        self.expect(self.bulk(1, writes=writes), [{**expected, "operations": counts()}])
        self.expect(
            self.bulk(1, writes=writes, atomic=False),
            [{**expected, "operations": counts(insert=1)}],
        )

    def test_a_failed_effect(self) -> None:
        self.environment["FROZEN_DOWN"] = "true"
        effects = [{"name": "notify", "throw_on_error": True}, {"name": "echo", "kind": "action"}]
        reports = [
            {"ok": False, "skipped": False, "errors": [failure("unavailable")]},
            {"ok": False, "skipped": True, "errors": []},
        ]
        self.expect(
            self.bulk(1, effects=effects, concurrency=1),
            [{**failed("bad_request"), "committed": True, "side_effects": reports}],
        )

    def test_refusals(self) -> None:
        self.expect(
            self.bulk(1, effects=[{"name": "absent"}]),
            [{**failed("bad_request"), "committed": False}],
        )
        self.assertEqual(self.bulk(2, writes=[write("insert")]), [])
        self.assertEqual(self.bulk(2, no_such_member=1), [])
        self.text("bulk absent.json", status=2)

    def test_standard_input(self) -> None:
        self.expect(
            self.sheaf("bulk --encoding utf-8 -", stdin="{}"),
            [{"ok": True, "committed": True, "operations": counts()}],
        )


class Resume(Workplace):
    def test_the_life_of_durable_effects(self) -> None:
        self.environment["FROZEN_DOWN"] = "true"
        plan = {"durable": True, "effects": [{"name": "notify", "payload": [n]} for n in range(5)]}
        reports = self.sheaf("bulk -", stdin=json.dumps(plan), status=1)[0]["side_effects"]
        ids = [report["id"] for report in reports]

        def stored(**state: object) -> list[object]:
            same = {"kind": "hook", "name": "notify", "plugin": "db", "last_error": str, **state}
            return [{"id": ids[n], "payload": [n], **same} for n in range(5)]

        def finished(*chosen: str, parked: int) -> list[object]:
            ran = [{"id": one, "ok": True} for one in chosen]
            return [{"ok": True, "pending": 0, "parked": parked, "side_effects": ran}]

        self.expect(self.sheaf("resume --list"), stored(parked=False, attempts=1))
        self.assertEqual(self.sheaf("resume --parked"), [])
        again = [{"id": one, "ok": False, "errors": [failure("unavailable")]} for one in ids]
        self.expect(
            self.sheaf("resume --max-attempts 2 --concurrency 1", status=1),
            [{"ok": False, "pending": 0, "parked": 5, "side_effects": again}],
        )
        self.expect(self.sheaf("resume --parked"), stored(parked=True, attempts=2))

        self.environment["FROZEN_DOWN"] = "false"
        self.expect(self.sheaf("resume --no-wait"), finished(parked=5))
        self.assertEqual(self.sheaf(f"resume --discard {ids[0]},{ids[1]}"), [])
        self.text(f"resume --discard {ids[0]}", status=1)
        self.text(f"resume --retry {ids[0]}", status=1)
        self.expect(self.sheaf(f"resume --retry {ids[2]},{ids[3]}"), finished(*ids[2:4], parked=1))
        self.expect(self.sheaf("resume --retry-all"), finished(ids[4], parked=0))
        self.assertEqual(self.sheaf("resume --list"), [])
        self.text("resume --list --retry-all", status=2)


class Search(Workplace):
    def test_each_kind_of_search(self) -> None:
        rows = [{"id": "a", "title": "sourdough bread"}, {"id": "b", "title": "rye bread"}]
        self.sheaf("run", stdin="".join(line("create", "articles", item=row) for row in rows))
        a, b = ({"key": row["id"], "item": Exactly(row)} for row in rows)
        hits = self.sheaf("search articles", "rye bread")
        self.expect(hits, [b, a])
        self.assertGreater(hits[0]["score"], hits[1]["score"])
        self.expect(self.sheaf("search --limit 1 articles", "rye bread"), [b])
        self.expect(self.sheaf("search --fuzzy articles sourdogh"), [a])
        self.expect(self.sheaf("search --fts5 articles", "bread NOT rye"), [a])
        self.expect(self.sheaf("search articles nowhere"), [])
        self.text("search --fts5 articles", '"unclosed', status=1)
        self.text("search todos bread", status=2)


if __name__ == "__main__":
    unittest.main()
