"""Runs a sharded MongoDB on 127.0.0.1, prints its router's port, and ends when standard input does.

The shards are named "left" and "right".
"""

import argparse
import contextlib
import subprocess
import sys
from pathlib import Path

from pymongo import MongoClient


def address_of(server: subprocess.Popen[str]) -> str:
    port = server.stdout.readline().strip() if server.stdout else ""
    if not port:
        sys.exit("a server of the cluster did not start")
    return f"127.0.0.1:{port}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, type=Path, help="the folder for its files")
    data = parser.parse_args().data

    with contextlib.ExitStack() as servers:

        def start(name: str, *flags: str) -> subprocess.Popen[str]:
            script = Path(__file__).with_name("mongod.py")
            command = [sys.executable, str(script), f"--data={data / name}", "--set", name, *flags]
            pipe = subprocess.PIPE
            return servers.enter_context(
                subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True)
            )

        config = start("settings", "--role=configsvr")
        shards = {name: start(name, "--role=shardsvr") for name in ("left", "right")}
        router = address_of(start("router", f"--router=settings/{address_of(config)}"))
        with MongoClient(router) as client:
            for name, shard in shards.items():
                client.admin.command("addShard", f"{name}/{address_of(shard)}")
            client.admin.command("balancerStop")
        print(router.partition(":")[2], flush=True)
        sys.stdin.read()


if __name__ == "__main__":
    main()
