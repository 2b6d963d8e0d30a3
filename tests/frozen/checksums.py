"""Fails if a frozen file has changed or is gone, or if a frozen folder has an unlisted one.

Each folder here has a list, SHA256SUMS, in the format of sha256sum. Its paths start at the root of
the repository, so it can also cover frozen files that lie elsewhere.
"""

import hashlib
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
NOT_FROZEN = {"CMakeLists.txt", "SHA256SUMS"}


def faults(root: Path, folder: Path) -> list[str]:
    found = []
    listed = set()
    for line in (folder / "SHA256SUMS").read_text(encoding="utf-8").splitlines():
        digest, name = line.split("  ", 1)
        file = root / name
        listed.add(file)
        if not file.is_file():
            found.append(f"{name} is gone")
        elif hashlib.sha256(file.read_bytes()).hexdigest() != digest:
            found.append(f"{name} has changed")
    for file in sorted(set(folder.rglob("*")) - listed):
        if file.is_file() and file.name not in NOT_FROZEN and "__pycache__" not in file.parts:
            found.append(f"{file.relative_to(root).as_posix()} is not listed")
    return found


class Checksums(unittest.TestCase):
    def test_the_frozen_files_are_as_released(self) -> None:
        folders = sorted(HERE.glob("release*"))
        self.assertIn(HERE / "release1", folders)
        for folder in folders:
            self.assertEqual(
                faults(HERE.parent.parent, folder),
                [],
                "frozen files are never edited: restore them, and change the product instead",
            )

    def test_each_kind_of_fault_is_noticed(self) -> None:
        root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        digest = hashlib.sha256(b"old").hexdigest()
        (root / "SHA256SUMS").write_text(f"{digest}  kept\n{digest}  edited\n{digest}  deleted\n")
        for name, content in (("kept", "old"), ("edited", "new"), ("added", "new")):
            (root / name).write_text(content)
        self.assertEqual(
            faults(root, root), ["edited has changed", "deleted is gone", "added is not listed"]
        )


if __name__ == "__main__":
    unittest.main()
