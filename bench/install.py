"""Builds or installs what the sides need, under build/, and gives the commands that run them."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "bench/peers"
RELEASE = ROOT / "build/release"
WORK = ROOT / "build/bench"


class BenchError(Exception):
    """Something that the user can mend."""


def run(*command: str | Path, cwd: Path = ROOT) -> None:
    if subprocess.run(command, cwd=cwd, stdout=sys.stderr, check=False).returncode != 0:
        raise BenchError(f"this failed: {' '.join(map(str, command))}")


@functools.cache
def build_sheaf() -> None:
    run("cmake", "--preset", "release", "-DSHEAF_BENCHMARKS=ON", "--log-level=WARNING")
    targets = ["sheaf_bench", "sheaf_bench_remote", "sheaf_cli"]
    run("cmake", "--build", "--preset", "release", "--target", *targets)


@functools.cache
def dataloader() -> list[str | Path]:
    run(ROOT / "tests/servers/install", PEERS / "dataloader")
    return ["node", PEERS / "dataloader/finds.mjs"]


@functools.cache
def dataloadgen() -> list[str | Path]:
    program = WORK / "dataloadgen"
    run(PEERS / "go", "build", "-buildvcs=false", "-o", program, cwd=PEERS / "dataloadgen")
    return [program]


def new_enough_python() -> str | Path:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    chosen = os.environ.get("SHEAF_BENCH_PYTHON")
    usual: list[str | Path] = ["python3.12", *pyenv.glob("versions/3.12*/bin/python"), "python3"]
    for python in [chosen] if chosen else usual:
        probe = [python, "-c", "import sys; sys.exit(sys.version_info < (3, 12))"]
        if shutil.which(python) and not subprocess.run(probe, capture_output=True).returncode:
            return python
    raise BenchError("the Python peers need Python 3.12; name one in SHEAF_BENCH_PYTHON")


@functools.cache
def python_peers() -> Path:
    """The folder with their programs."""
    wanted = PEERS / "python/requirements.txt"
    folder = WORK / "python"
    installed = folder / "installed.txt"
    if not installed.exists() or installed.read_text() != wanted.read_text():
        print("Installing the Python peers", file=sys.stderr)
        run(new_enough_python(), "-m", "venv", "--clear", folder)
        options = ["--quiet", "--disable-pip-version-check", "--no-deps"]
        run(folder / "bin/pip", "install", *options, "--requirement", wanted)
        shutil.copy(wanted, installed)
    return folder / "bin"
