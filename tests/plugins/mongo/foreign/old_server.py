"""Runs only on a server that is too old."""

from frame import Site, call


class OldServer(Site):
    def test_the_first_call_is_refused_and_nothing_is_written(self) -> None:
        self.assertLess(self.client.server_info()["versionArray"], [6])
        for line in (call("find", "t", key="a"), call("create", "t", item={"id": "a"})):
            [result] = self.calls([line])
            self.assertEqual(result["error"]["code"], "unsupported")
            self.assertIn("older than MongoDB 6.0", result["error"]["message"])
        self.assertEqual(self.db.list_collection_names(), [])
