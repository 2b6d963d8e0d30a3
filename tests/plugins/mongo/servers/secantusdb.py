"""Runs SecantusDB on 127.0.0.1, prints its port, and ends when standard input does."""

import argparse
import os
import sys

from secantus import SecantusDBServer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="the folder for its files")
    parser.add_argument("--port", type=int, default=0, help="by default a free one")
    parser.add_argument("--standalone", action="store_true", help="pose as no replica set")
    parser.add_argument("--auth", action="store_true", help="require a user")
    parser.add_argument("--sync", action="store_true", help="keep every commit through a kill")
    parser.add_argument("--certificate", help="a PEM file, to serve TLS with")
    parser.add_argument("--key", help="the certificate's private key")
    options = parser.parse_args()

    server = SecantusDBServer(
        host="127.0.0.1",
        port=options.port,
        storage_path=options.data,
        replica_set_name=None if options.standalone else "secantus",
        require_auth=options.auth,
        enable_test_commands=True,
        sync_on_commit=options.sync,
        tls_cert_file=options.certificate,
        tls_key_file=options.key,
    )
    server.start()
    print(server.port, flush=True)
    sys.stdin.read()
    # The data is thrown away, and an orderly stop would wait for open connections.
    os._exit(0)


if __name__ == "__main__":
    main()
