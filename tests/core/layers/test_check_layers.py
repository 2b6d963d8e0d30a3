"""Runs the layer check on small trees that break its rule, and on one that keeps it."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECK = Path(__file__).with_name("check_layers.py")

GOOD = {
    "include/sheaf/collection.hpp": "#include <sheaf/item.hpp>",
    "include/sheaf/item.hpp": "#include <string>",
    "include/sheaf/store.hpp": "#include <sheaf/collection.hpp>",
    "src/api/store.cpp": '#include <sheaf/store.hpp>\n#include "batch/batcher.hpp"',
    "src/batch/batcher.hpp": '#include "batch/rules.hpp"\n#include "ops/op.hpp"',
    "src/batch/rules.hpp": "",
    "src/ops/op.hpp": "#include <sheaf/item.hpp>",
    "src/runtime/loop.hpp": "",
}


def check(files: dict[str, str]) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as core:
        for name, text in files.items():
            path = Path(core, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return subprocess.run([sys.executable, CHECK, core], capture_output=True, text=True)


class LayerCheck(unittest.TestCase):
    def assert_refused(self, name: str, text: str, words: str) -> None:
        done = check({**GOOD, name: text})
        self.assertEqual(done.returncode, 1)
        self.assertIn(words, done.stdout)

    def test_includes_that_point_down_pass(self) -> None:
        self.assertEqual(check(GOOD).returncode, 0)

    def test_an_include_that_points_up_fails_however_it_is_written(self) -> None:
        for name in ['"batch/rules.hpp"', "<batch/rules.hpp>", '"../batch/rules.hpp"']:
            self.assert_refused("src/ops/op.cpp", f"#include {name}", "batch (layer 3) is not")

    def test_an_include_within_a_layer_fails(self) -> None:
        self.assert_refused("src/ops/op.cpp", '#include "runtime/loop.hpp"', "runtime (layer 2)")

    def test_a_public_class_counts_as_the_top_layer(self) -> None:
        self.assert_refused("src/ops/op.cpp", "#include <sheaf/store.hpp>", "api (layer 8)")

    def test_a_public_header_may_not_include_a_private_one(self) -> None:
        self.assert_refused("include/sheaf/x.hpp", '#include "ops/op.hpp"', "is public")

    def test_a_circle_within_a_folder_fails(self) -> None:
        self.assert_refused("src/batch/rules.hpp", '#include "batch/batcher.hpp"', "in a circle")

    def test_a_folder_without_a_layer_fails(self) -> None:
        self.assert_refused("src/extra/x.cpp", "", "in no layer")

    def test_a_folder_without_sources_fails(self) -> None:
        self.assertEqual(check({}).returncode, 1)


if __name__ == "__main__":
    unittest.main()
