"""The models that Django's migrations turn into tables."""

# mypy: allow-subclassing-any
import uuid

from django.contrib.auth.models import User
from django.db import models


class Category(models.Model):
    name = models.CharField(max_length=40, unique=True)
    parent = models.ForeignKey("self", null=True, on_delete=models.CASCADE)


class Product(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    category = models.ForeignKey(Category, on_delete=models.CASCADE)
    title = models.TextField()
    note = models.TextField(null=True)
    price = models.DecimalField(max_digits=8, decimal_places=2, default=0)
    weight = models.FloatField(null=True)
    active = models.BooleanField(default=True)
    details = models.JSONField(null=True)
    photo = models.BinaryField(null=True)
    added = models.DateTimeField(null=True)
    warranty = models.DurationField(null=True)
    watchers = models.ManyToManyField(User)
