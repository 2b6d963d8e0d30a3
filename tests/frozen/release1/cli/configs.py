"""Each bundled plugin still takes every option of release 1. The build names the test to run."""

import contextlib
import socket
import sqlite3
import unittest

from workplace import RELEASE, Workplace


class Configs(Workplace):
    def check(self, plugin: str) -> None:
        # `check` sends nothing. If it ever did, this port is ours, and refuses connections.
        held = self.enterContext(socket.socket())
        held.bind(("127.0.0.1", 0))
        self.environment["FROZEN_ADDRESS"] = f"127.0.0.1:{held.getsockname()[1]}"
        for name in ("ca.pem", "client.pem", "client-key.pem"):
            self.write(name, "Only a connection reads this file.\n")

        config = (RELEASE / "configs" / f"{plugin}.yaml").read_text(encoding="utf-8")
        self.write("app.yaml", config)
        self.text("check")
        self.write("app.yaml", config.replace("options:\n", "options:\n      no_such_key: 1\n", 1))
        self.text("check", status=2)

    def test_sqlite(self) -> None:
        with contextlib.closing(sqlite3.connect(self.folder / "app.db")) as database:
            database.execute("CREATE TABLE app_users (id INTEGER PRIMARY KEY, name TEXT)")
        self.check("sqlite")

    def test_rest(self) -> None:
        self.check("rest")

    def test_graphql(self) -> None:
        self.check("graphql")

    def test_mongo(self) -> None:
        self.check("mongo")


if __name__ == "__main__":
    unittest.main()
