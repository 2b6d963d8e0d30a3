"""config/schema.json, as an independent validator reads it."""

import json
import re
import unittest
from pathlib import Path

import yaml
from jsonschema import Draft7Validator

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
SCHEMA = json.loads((ROOT / "config/schema.json").read_text())


def faults(text: str) -> list[str]:
    errors = Draft7Validator(SCHEMA).iter_errors(json.loads(json.dumps(yaml.safe_load(text))))
    return [f"{list(error.path)}: {error.message}" for error in errors]


class SchemaTest(unittest.TestCase):
    def test_is_a_valid_schema(self) -> None:
        Draft7Validator.check_schema(SCHEMA)

    def test_takes_every_shipped_file(self) -> None:
        files = sorted((ROOT / "config").rglob("*.y*ml"))
        self.assertIn(ROOT / "config/sqlite.yaml", files)
        for file in files:
            with self.subTest(file.name):
                self.assertEqual(faults(file.read_text()), [])

    def test_takes_the_examples_of_the_reference(self) -> None:
        page = (ROOT / "docs/configuration.md").read_text()
        blocks = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
        self.assertTrue(blocks)
        for block in blocks:
            self.assertEqual(faults(block), [])

    def test_judges_the_samples_as_the_loader_does(self) -> None:
        for line in (HERE / "samples.txt").read_text().splitlines()[1:]:
            verdict, text = line.split(" ", 1)
            with self.subTest(text):
                self.assertEqual("bad" if faults(text) else "good", verdict, faults(text))


if __name__ == "__main__":
    unittest.main()
