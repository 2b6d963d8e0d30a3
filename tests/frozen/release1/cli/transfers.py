"""The flags, output and exit status of import and export, and the notes of a blob folder."""

import json
import shutil
import unittest

from workplace import RELEASE, Exactly, Workplace


class Records(Workplace):
    def imported(self, name: str, content: str | bytes, flags: str = "", status: int = 0) -> str:
        """Imports a file into a collection of its own, and gives that as JSON Lines."""
        self.text(f"import {name} {self.write(name, content)} {flags}", status=status)
        return self.text(f"export {name}")

    def test_formats(self) -> None:
        row = '{"id":"a","n":"1"}\n'
        files = {
            "csv": "id,n\r\na,1\r\n",
            "tsv": "id\tn\na\t1\n",
            "json": f"[{row}]",
            "jsonl": row,
        }
        for kind, content in files.items():
            self.assertEqual(self.imported(f"named.{kind}", content), row)
            self.assertEqual(self.imported(f"told-{kind}", content, f"--format {kind}"), row)
        self.text("import piped -", stdin=row)
        self.assertEqual(self.text("export piped"), row)
        wrapped = f'{{"total":1,"rows":[{row}]}}'
        self.assertEqual(self.imported("wrapped.json", wrapped, "--member rows"), row)

    def test_layout_and_encoding(self) -> None:
        row = '{"id":"OSL","name":"Łódź"}\n'
        table = "IATA;name\nOSL;Łódź\n"
        self.assertEqual(self.imported("a.csv", table, "--key iata"), row)
        self.assertEqual(self.imported("b.csv", table.encode("utf-16"), "--key iata"), row)
        flags = "--key iata --encoding windows-1250"
        self.assertEqual(self.imported("c.csv", table.encode("cp1250"), flags), row)
        flags = "--delimiter : --header-line 2"
        self.assertEqual(self.imported("d.csv", "Airports\nid:name\nOSL:Łódź\n", flags), row)
        self.assertEqual(self.imported("e.csv", "id\tname\nOSL\tŁódź\n", "--delimiter tab"), row)

    def test_types(self) -> None:
        table = "id,n,done,tags,zip,code,pin\n7,-1.50,true,[1],01234,12,34\n"
        self.assertEqual(
            self.imported("a.csv", table, "--types --keep-text code,pin"),
            '{"id":7,"n":-1.50,"done":true,"tags":[1],"zip":"01234","code":"12","pin":"34"}\n',
        )
        for name, cell in (("comma", "1.234,5"), ("point", "1,234.5")):
            self.assertEqual(
                self.imported(f"{name}.csv", f"id;n\na;{cell}\n", f"--types --decimal {name}"),
                '{"id":"a","n":1234.5}\n',
            )

    def test_bad_rows(self) -> None:
        table = "id,n\na,1\nb\nc,3\n"
        kept = '{"id":"a","n":"1"}\n{"id":"c","n":"3"}\n'
        self.assertEqual(self.imported("some.csv", table, status=1), kept)
        self.assertEqual(self.imported("none.csv", table, "--atomic", status=1), "")
        self.assertEqual(self.imported("all.csv", "id,n\na,1\nc,3\n", "--atomic"), kept)
        self.assertEqual(self.imported("keyless.csv", "name,n\na,1\n", status=2), "")
        self.text("import todos absent.csv", status=2)
        self.text("import todos some.csv --format no-such-format", status=2)

    def test_append(self) -> None:
        self.write("rows.jsonl", '{"n":1}\n')
        for _ in range(2):
            self.text("import invoices rows.jsonl --append")
        self.assertEqual(
            self.sheaf("export invoices"),
            [{"id": "INV-000001", "n": 1}, {"id": "INV-000002", "n": 1}],
        )

    def test_export(self) -> None:
        lines = '{"id":"a","n":1.50,"s":"x,y"}\n{"id":"b","n":-2,"s":"=1+1"}\n'
        self.text("import todos -", stdin=lines)
        rows = [json.loads(row) for row in lines.splitlines()]
        table = ["id,n,s", 'a,1.50,"x,y"', "b,-2,'=1+1"]

        self.assertEqual(self.text("export todos --format jsonl"), lines)
        self.assertEqual(json.loads(self.text("export todos --format json")), rows)
        self.assertEqual(self.text("export todos --format csv").splitlines(), table)
        self.assertEqual(
            self.text("export todos --format tsv --columns n,id").splitlines(),
            ["n\tid", "1.50\ta", "-2\tb"],
        )
        self.assertEqual(self.text("export todos -o out.csv --bom"), "")
        self.assertTrue(self.read("out.csv").startswith(b"\xef\xbb\xbf"))
        self.assertEqual(self.read("out.csv").decode("utf-8-sig").splitlines(), table)
        self.text("export todos --output out.json")
        self.assertEqual(json.loads(self.read("out.json")), rows)
        self.text("export todos -o absent/out.json", status=2)


class Structures(Workplace):
    def test_dict(self) -> None:
        rows = '{"key":"a","value":[1]}\n{"key":"b","value":2,"expires":"2200-01-01T00:00:00Z"}\n'
        self.text("import sessions", self.write("rows.jsonl", rows))
        self.text("import sessions", self.write("map.json", '{"c":true,"d":"x"}'))
        self.expect(
            self.sheaf("export sessions"),
            [
                {"key": "a", "value": [1]},
                {"key": "b", "value": 2, "expires": "2200-01-01T00:00:00.000000Z"},
                {"key": "c", "value": True},
                {"key": "d", "value": "x"},
            ],
        )

    def test_list(self) -> None:
        self.write("rows.jsonl", '1\n{"n":2}\n')
        for flags in ("", "", "--append"):
            self.text(f"import jobs rows.jsonl {flags}")
        self.assertEqual(self.text("export jobs"), '1\n{"n":2}\n' * 2)

    def test_log(self) -> None:
        self.write("zoned.jsonl", '{"time":"2020-03-01 10:30+01:00","value":1}\n')
        self.write("bare.jsonl", '{"at":"2020-03-02T00:00:00","n":2}\n')
        self.text("import metrics zoned.jsonl")
        self.text("import metrics bare.jsonl --key at", status=1)
        self.text("import metrics bare.jsonl --key at --utc")
        self.expect(
            self.sheaf("export metrics"),
            [
                {"time": "2020-03-01T09:30:00.000000Z", "value": 1},
                {"time": "2020-03-02T00:00:00.000000Z", "value": {"n": 2}},
            ],
        )

    def test_documents(self) -> None:
        row = {"id": "a", "title": "rye"}
        self.text("import articles -", stdin=json.dumps(row) + "\n")
        self.assertEqual(self.sheaf("export articles"), [row])
        self.expect(self.sheaf("search articles rye"), [{"key": "a"}])


class BlobFolder(Workplace):
    """formats/blob-folder-1 is a folder that release 1.0.0 exported."""

    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(RELEASE / "formats" / "blob-folder-1", self.folder / "old")

    def check_listing(self) -> None:
        self.expect(
            self.sheaf("export assets --format jsonl"),
            [
                {"key": "../outside.txt", "size": 8, "metadata": Exactly({})},
                {"key": "a", "size": 5, "metadata": Exactly({})},
                {"key": "a/b", "size": 6, "metadata": Exactly({"clashes": True})},
                {"key": "docs/note.txt", "size": 5, "metadata": Exactly({"title": "Zoë"})},
                {"key": "plain.txt", "size": 6, "metadata": Exactly({})},
            ],
        )

    def test_format_1_is_imported_whole_and_survives_a_round_trip(self) -> None:
        self.text("import assets old")
        self.check_listing()
        self.text("export assets -o new")
        self.assertEqual(self.read("new/plain.txt"), b"plain\n")
        self.assertEqual(self.read("new/docs/note.txt"), b"note\n")
        self.assertFalse((self.folder / "outside.txt").exists())
        self.text("export assets -o new", status=2)

        for file in self.folder.glob("app.db*"):
            file.unlink()
        self.text("import assets new --atomic")
        self.check_listing()

    def test_a_note_of_a_newer_format_is_refused(self) -> None:
        note = "old/.sheaf/docs/note.txt"
        self.write(note, self.read(note).replace(b'"format":1,', b'"format":1000000,'))
        self.text("import assets old", status=1)
        keys = [blob["key"] for blob in self.sheaf("export assets --format jsonl")]
        self.assertEqual(keys, ["../outside.txt", "a", "a/b", "plain.txt"])


if __name__ == "__main__":
    unittest.main()
