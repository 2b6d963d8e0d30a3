"""Relays connections to a local server, but loses the replies to one kind of command.

The server carries the command out, and the client sees only a closed connection. With --hold,
nothing is lost, and the command waits in the relay until it gets SIGUSR1.
Prints its own port, and ends when standard input does.
"""

import argparse
import contextlib
import itertools
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator

# A message's header, its flags, its first section's kind, and its document's size and first type.
COMMAND_NAME_OFFSET = 16 + 4 + 1 + 4 + 1


def messages(source: socket.socket) -> Iterator[bytes]:
    with source.makefile("rb") as stream:
        while len(size := stream.read(4)) == 4:
            yield size + stream.read(int.from_bytes(size, "little") - 4)


def pump(source: socket.socket, target: socket.socket, passes: Callable[[bytes], bool]) -> None:
    with contextlib.suppress(OSError):
        for message in itertools.takewhile(passes, messages(source)):
            target.sendall(message)
    for end in (source, target):
        with contextlib.suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)


def relay(client: socket.socket, port: int, is_doomed: Callable[[bytes], bool]) -> None:
    server = socket.create_connection(("127.0.0.1", port))
    doomed = threading.Event()

    def note(request: bytes) -> bool:
        if is_doomed(request):
            doomed.set()
        return True

    threading.Thread(target=pump, args=(client, server, note), daemon=True).start()
    pump(server, client, lambda _reply: not doomed.is_set())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", type=int, help="the server's")
    parser.add_argument("command", help="whose replies to lose")
    parser.add_argument("times", type=int, help="how many of them")
    parser.add_argument("--hold", action="store_true", help="delay the commands instead")
    parser.add_argument("--containing", default="", help="only commands with this text in them")
    options = parser.parse_args()
    released = threading.Event()
    signal.signal(signal.SIGUSR1, lambda _number, _frame: released.set())
    name = options.command.encode() + b"\0"
    text = options.containing.encode()
    seen = itertools.count()

    def is_doomed(request: bytes) -> bool:
        matches = request.startswith(name, COMMAND_NAME_OFFSET) and text in request
        chosen = matches and next(seen) < int(options.times)
        if chosen and options.hold:
            released.wait()
            return False
        return chosen

    listener = socket.create_server(("127.0.0.1", 0))

    def accept() -> None:
        while True:
            arguments = (listener.accept()[0], options.port, is_doomed)
            threading.Thread(target=relay, args=arguments, daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    print(listener.getsockname()[1], flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
