"""Runs MongoDB on 127.0.0.1, prints its port, and ends when standard input does.

This process becomes the server, so that a test can freeze or kill it. A child sets it up.
"""

import argparse
import contextlib
import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from pathlib import Path

from pymongo import MongoClient
from pymongo.errors import ConnectionFailure, OperationFailure


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, type=Path, help="the folder for its files")
    parser.add_argument("--port", type=int, default=0, help="by default a free one")
    parser.add_argument("--auth", action="store_true", help="require a user")
    parser.add_argument("--sync", action="store_true", help="nothing: a majority write is on disk")
    parser.add_argument("--certificate", type=Path, help="a PEM file, to serve TLS with")
    parser.add_argument("--key", type=Path, help="the certificate's private key")
    parser.add_argument("--set", default="sheaf", help="the name of its replica set")
    role = parser.add_mutually_exclusive_group()
    role.add_argument("--standalone", action="store_true", help="belong to no replica set")
    role.add_argument("--member", action="store_true", help="leave it to others to form the set")
    role.add_argument("--role", choices=["configsvr", "shardsvr"], help="its part in a cluster")
    role.add_argument("--router", metavar="SET/HOST", help="be a mongos for that config server")
    return parser.parse_args()


def private_file(path: Path, text: str) -> Path:
    path.touch(mode=0o600)
    path.write_text(text)
    return path


def command_line(options: argparse.Namespace) -> list[str | Path]:
    data: Path = options.data
    name = "mongos" if options.router else "mongod"
    program = Path(os.environ["SHEAF_TEST_MONGO_PROGRAMS"], name)
    command: list[str | Path] = [program, "--bind_ip=127.0.0.1", f"--port={options.port}"]
    command += ["--nounixsocket", "--setParameter=enableTestCommands=1"]
    command += ["--setParameter=diagnosticDataCollectionEnabled=false"]
    if options.router:
        return [*command, "--configdb", options.router]
    command += ["--dbpath", data, "--wiredTigerCacheSizeGB=1"]
    if not options.standalone:
        command += ["--replSet", options.set, "--oplogSize=1024"]
    if options.role:
        command += [f"--{options.role}"]
    if options.auth:
        command += ["--auth", "--keyFile", private_file(data / "set.key", os.urandom(16).hex())]
    if options.certificate:
        both = options.certificate.read_text() + options.key.read_text()
        command += ["--tlsMode=requireTLS", "--tlsCAFile", options.certificate]
        command += ["--tlsCertificateKeyFile", private_file(data / "tls.pem", both)]
        command += ["--tlsAllowConnectionsWithoutCertificates"]
    return command


def is_ready(client: MongoClient, options: argparse.Namespace) -> bool:
    """Also forms a replica set of this one member, if that is what it waits for."""
    with contextlib.suppress(ConnectionFailure):
        state = client.admin.command("hello")
        if state["isWritablePrimary"] or options.member:
            return True
        if "setName" not in state:
            member = {"_id": 0, "host": f"127.0.0.1:{options.port}"}
            # After a restart it has a set, and only has not loaded it yet.
            with contextlib.suppress(OperationFailure):
                client.admin.command("replSetInitiate", {"_id": options.set, "members": [member]})
    return False


def await_start(options: argparse.Namespace, is_running: Callable[[], bool]) -> bool:
    give_up = time.monotonic() + 120
    trust = {"tlsCAFile": str(options.certificate)} if options.certificate else {}
    address = f"mongodb://127.0.0.1:{options.port}/?directConnection=true"
    while is_running() and time.monotonic() < give_up:
        # A new client each time, since one that has failed waits half a second.
        with MongoClient(address, serverSelectionTimeoutMS=200, **trust) as client:
            if is_ready(client, options):
                return True
        time.sleep(0.05)
    return False


def attend(server: int, options: argparse.Namespace) -> None:
    def is_running() -> bool:
        return os.getppid() == server

    try:
        if await_start(options, is_running):
            print(options.port, flush=True)
            sys.stdin.read()
        else:
            log = (options.data / "log").read_text().splitlines()
            print("MongoDB did not start:", *log[-20:], sep="\n", file=sys.stderr)
    finally:
        if is_running():
            os.kill(server, signal.SIGKILL)


def main() -> None:
    options = read_options()
    options.data.mkdir(exist_ok=True)
    (options.data / "log").touch()
    # A socket that does not listen keeps the port from all but a server that asks for it.
    with socket.socket() as reservation:
        reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reservation.bind(("127.0.0.1", options.port))
        options.port = reservation.getsockname()[1]
        command = command_line(options)
        server = os.getpid()
        if os.fork() == 0:
            attend(server, options)
        else:
            os.dup2(os.open(options.data / "log", os.O_WRONLY | os.O_APPEND), sys.stdout.fileno())
            os.execv(command[0], tuple(command))


if __name__ == "__main__":
    main()
