"""Graphene's object types and their filters. Only notes are Relay nodes, with global ids."""

# mypy: allow-subclassing-any
import django_filters
from graphene import relay
from graphene_django import DjangoObjectType

from . import models

COMPARISONS = ["exact", "in", "gt", "gte", "lt", "lte"]
RECORD_FILTERS = {"id": ["exact", "in"], "n": COMPARISONS, "tag": ["exact", "in"]}


class AlphaFilter(django_filters.FilterSet):
    order_by = django_filters.OrderingFilter(fields=["id", "n", "tag"])

    class Meta:
        model = models.Alpha
        fields = RECORD_FILTERS


class BetaFilter(django_filters.FilterSet):
    order_by = django_filters.OrderingFilter(fields=["id", "n", "tag"])

    class Meta:
        model = models.Beta
        fields = RECORD_FILTERS


class AlphaType(DjangoObjectType):
    class Meta:
        model = models.Alpha
        fields = "__all__"
        filterset_class = AlphaFilter
        use_connection = True


class BetaType(DjangoObjectType):
    class Meta:
        model = models.Beta
        fields = "__all__"
        filterset_class = BetaFilter
        use_connection = True


class TicketType(DjangoObjectType):
    class Meta:
        model = models.Ticket
        fields = "__all__"
        filter_fields = {"title": ["exact", "in"], "n": COMPARISONS, "mail": ["exact", "in"]}
        use_connection = True


class NoteNode(DjangoObjectType):
    class Meta:
        model = models.Note
        fields = "__all__"
        filter_fields = {"text": ["exact", "icontains"], "n": COMPARISONS}
        interfaces = (relay.Node,)
