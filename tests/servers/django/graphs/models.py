"""The tables, and the validated writes that both APIs use."""

# mypy: allow-subclassing-any
from collections.abc import Mapping
from typing import Self
from uuid import uuid4

from django.db import models, transaction


def new_key() -> str:
    return str(uuid4())


class Validated(models.Model):
    """Each write checks and stores in one transaction, so that parallel requests cannot race."""

    class Meta:
        abstract = True

    @classmethod
    def create(cls, values: Mapping[str, object]) -> Self:
        """Raises ValidationError. A null counts as absent."""
        with transaction.atomic():
            record = cls(**{name: value for name, value in values.items() if value is not None})
            record.full_clean()
            record.save(force_insert=True)
        return record

    @classmethod
    def patch(cls, key: object, values: Mapping[str, object]) -> Self:
        """Raises ValidationError or DoesNotExist."""
        with transaction.atomic():
            record: Self = cls.objects.get(pk=key)
            for name, value in values.items():
                setattr(record, name, value)
            record.full_clean()
            record.save(force_update=True)
        return record

    @classmethod
    def remove(cls, key: object) -> bool:
        """Tells whether there was such a record."""
        count, _ = cls.objects.filter(pk=key).delete()
        return bool(count)


class Record(Validated):
    id = models.CharField(primary_key=True, max_length=255, default=new_key)
    n = models.IntegerField(null=True, blank=True)
    tag = models.TextField(null=True, blank=True)

    class Meta:
        abstract = True


class Alpha(Record):
    class Meta:
        db_table = "alphas"


class Beta(Record):
    class Meta:
        db_table = "betas"


class Ticket(Validated):
    title = models.CharField(max_length=2000)
    n = models.IntegerField(null=True, blank=True)
    mail = models.CharField(max_length=255, null=True, blank=True, unique=True)

    class Meta:
        db_table = "tickets"


class Note(Validated):
    text = models.TextField()
    n = models.IntegerField(null=True, blank=True)

    class Meta:
        db_table = "notes"
