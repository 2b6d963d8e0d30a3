"""Sheaf on a database that Django's migrations made, and that Django goes on using."""

import datetime
import decimal
import json
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest
import uuid
from collections.abc import Sequence
from typing import Any

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connections, models

TABLES = ("auth_user", "shop_category", "shop_product", "shop_product_watchers")


def cells(alias: str) -> list[object]:
    """Every cell of the tables, with its type."""
    found: list[object] = []
    with connections[alias].cursor() as cursor:
        for table in TABLES:
            cursor.execute(f"SELECT * FROM {table} LIMIT 0")
            names = ", ".join(f'quote("{column[0]}")' for column in cursor.description)
            found.append(cursor.execute(f"SELECT {names} FROM {table} ORDER BY id").fetchall())
    return found


def sheaf(*words: str, lines: Sequence[object] = ()) -> list[dict[str, Any]]:
    """Runs the program, and gives the JSON lines that it prints."""
    done = subprocess.run(
        [os.environ["SHEAF"], *words],
        input="".join(json.dumps(line) + "\n" for line in lines),
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise AssertionError(done.stdout + done.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()]


def run(**operation: object) -> dict[str, Any]:
    """Runs one operation on the products."""
    line = {"collection": "shop_product", **operation}
    return sheaf("run", "-c", "default.yaml", lines=[line])[0]


class DjangoDatabase(unittest.TestCase):
    products: Any
    tools: Any
    saw: Any

    @classmethod
    def setUpClass(cls) -> None:
        call_command("makemigrations", "shop", verbosity=0)
        for alias in settings.DATABASES:
            call_command("migrate", database=alias, verbosity=0)
            sheaf("init", f"{alias}.db", "-o", f"{alias}.yaml")
        cls.products = apps.get_model("shop", "Product").objects
        categories = apps.get_model("shop", "Category").objects
        cls.tools = categories.create(name="tools")
        cls.tools.parent = categories.create(name="007")
        cls.tools.save()
        cls.saw = cls.products.create(
            category=cls.tools,
            title='saw, 5"\n=sharp',
            note="",
            price=decimal.Decimal("19.90"),
            weight=2.0,
            details={"teeth": [1, 2.0], "é": None},
            photo=b"\x00\xff",
            added=datetime.datetime(2024, 1, 2, 3, 4, 5, 6, tzinfo=datetime.UTC),
            warranty=datetime.timedelta(days=2),
        )
        cls.saw.watchers.add(apps.get_model("auth", "User").objects.create(username="null"))
        for details in (None, "text", 5, models.Value(None, models.JSONField())):
            cls.products.create(category=cls.tools, title="", active=False, details=details)

    def test_an_item_that_is_written_back_changes_nothing(self) -> None:
        before = cells("default")
        for product in self.products.all():
            run(op="upsert", item=run(op="find", key=product.id.hex)["item"])
        self.assertEqual(cells("default"), before)

    def test_django_finds_what_sheaf_writes(self) -> None:
        item = {"category_id": self.tools.id, "title": "axe", "price": 5.5, "active": True}
        key = uuid.UUID(run(op="create", item={**item, "details": {"size": 3}})["item"]["id"])
        found = self.products.get(pk=key, details__size=3, active=True, category=self.tools)
        self.assertEqual(found.price, decimal.Decimal("5.50"))
        found.title = "hatchet"
        found.save()
        items = run(op="find_many", where={"details.size": 3})["items"]
        self.assertEqual([each["title"] for each in items], ["hatchet"])
        run(op="delete", key=key.hex)
        self.assertFalse(self.products.filter(pk=key).exists())

    def test_export_and_import_give_the_same_rows(self) -> None:
        for ending in ("jsonl", "csv"):
            for table in TABLES:
                sheaf("export", "-c", "default.yaml", table, "-o", f"{table}.{ending}")
                sheaf("import", "-c", f"{ending}.yaml", table, f"{table}.{ending}")
            self.assertEqual(cells(ending), cells("default"))

            # Django can still change the table, which on SQLite means copying it.
            model = self.products.model
            with connections[ending].schema_editor() as editor:
                old = model._meta.get_field("note")
                new = models.CharField(max_length=9, null=True)
                new.set_attributes_from_name("note")
                new.model = model
                editor.alter_field(model, old, new)
            self.assertEqual(self.products.using(ending).get(pk=self.saw.pk).watchers.count(), 1)
            self.assertEqual(self.tools._meta.model.objects.using(ending).create(name="new").id, 3)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(pathlib.Path(__file__).with_name("shop"), pathlib.Path(folder, "shop"))
        sys.path.insert(0, folder)
        os.chdir(folder)
        settings.configure(
            INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "shop"],
            DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
            DATABASES={
                alias: {"ENGINE": "django.db.backends.sqlite3", "NAME": f"{alias}.db"}
                for alias in ("default", "jsonl", "csv")
            },
        )
        django.setup()
        unittest.main()


if __name__ == "__main__":
    main()
