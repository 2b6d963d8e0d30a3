"""`sheaf export` and `sheaf check --probe` against one real server, with its shipped config.

Usage: commands.py SHEAF SERVER
"""

import json
import os
import subprocess
import sys
import unittest
import urllib.request
from pathlib import Path

SHEAF, SERVER = sys.argv[1:3]
CONFIG = Path(__file__).parents[3] / "config" / f"rest-{SERVER}.yaml"


def control(name: str, body: str = "") -> str:
    url = f"{os.environ[SERVER.upper() + '_URL']}/_test/{name}"
    with urllib.request.urlopen(url, body.encode()) as reply:
        return str(reply.read().decode())


def sheaf(*words: str) -> subprocess.CompletedProcess[str]:
    command = [SHEAF, *words, "-c", str(CONFIG)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


class Commands(unittest.TestCase):
    def setUp(self) -> None:
        control("reset")

    def test_config_is_short(self) -> None:
        self.assertLessEqual(len(CONFIG.read_text().splitlines()), 12)

    def test_export_reads_each_page_once(self) -> None:
        # Integer keys, whose order on the server is not that of their text.
        keys = [f"{n:015}" if SERVER == "pocketbase" else n for n in range(1, 150_001)]
        control("seed", json.dumps({"tickets": [{"id": key, "title": "t"} for key in keys]}))
        export = sheaf("export", "tickets")
        self.assertEqual(export.returncode, 0, export.stderr)
        exported = [str(json.loads(line)["id"]) for line in export.stdout.splitlines()]
        self.assertTrue(exported == sorted(map(str, keys)), f"{len(exported)} rows")
        requests = int(control("requests"))
        print(f"150,000 rows took {requests} requests")
        self.assertLessEqual(requests, 160)

    def test_probe_only_reads(self) -> None:
        rows = [{"id": f"k{n:03}", "n": n, "tag": f"t{n}"} for n in range(30)]
        control("seed", json.dumps({"alphas": rows}))
        probe = sheaf("check", "--probe", "alphas")
        self.assertEqual(probe.returncode, 0, probe.stdout)
        self.assertIn(f"the dialect {SERVER} stands for", probe.stdout)
        self.assertIn("finds share requests", probe.stdout)
        self.assertIn("one page leads to the next", probe.stdout)
        methods = {entry["line"].split()[0] for entry in json.loads(control("journal"))}
        self.assertEqual(methods, {"GET"})

    def test_probe_names_what_to_change(self) -> None:
        self.assertEqual(sheaf("check", "--probe", "alfas").returncode, 1)
        if SERVER in ("django", "jsonapi"):
            control("seed", json.dumps({"notes": [{"id": key} for key in "bdac"]}))
            probe = sheaf("check", "--probe", "notes")
            self.assertEqual(probe.returncode, 1)
            self.assertIn("`fetch`", probe.stdout)
            self.assertIn("`query.order`", probe.stdout)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
