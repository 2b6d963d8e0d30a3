"""Builds or installs what the sides need, under build/, and gives the commands that run them."""

import functools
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
    probe = "import sys; sys.exit(sys.version_info < (3, 12))"
    for python in filter(None, map(shutil.which, ["python3.12", "python3"])):
        if subprocess.run([python, "-c", probe], capture_output=True).returncode == 0:
            return python
    conda = [str(ROOT / "scripts/conda"), "python=3.12.15"]
    done = subprocess.run(conda, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        raise BenchError("the Python peers need Python 3.12 or newer, or micromamba to install it")
    return Path(done.stdout.strip(), "python")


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
