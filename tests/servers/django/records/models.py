"""The tables, and the lookups that both APIs allow on them."""

# mypy: allow-subclassing-any
from django.db import models

COMPARISONS = ["exact", "in", "gte", "lte", "gt", "lt"]
RECORD_FILTERS = {"id": COMPARISONS, "n": COMPARISONS, "tag": ["exact", "in"]}
TICKET_FILTERS = {"id": COMPARISONS, "n": COMPARISONS, "title": ["exact", "in"]}


class Record(models.Model):
    id = models.CharField(primary_key=True, max_length=255)
    n = models.BigIntegerField(null=True, blank=True)
    tag = models.CharField(max_length=2000, null=True, blank=True)

    class Meta:
        abstract = True


class Alpha(Record):
    class Meta:
        db_table = "alphas"


class Beta(Record):
    class Meta:
        db_table = "betas"


class Note(Record):
    class Meta:
        db_table = "notes"


class Todo(Record):
    done = models.BooleanField(null=True, blank=True)
    mail = models.CharField(max_length=255, null=True, blank=True, unique=True)

    class Meta:
        db_table = "todos"


class Ticket(models.Model):
    title = models.CharField(max_length=2000)
    n = models.BigIntegerField(null=True, blank=True)

    class Meta:
        db_table = "tickets"
