"""The routes of the JSON:API."""

# mypy: allow-subclassing-any
from rest_framework import routers
from rest_framework_json_api import serializers, views

from . import models


class AlphaSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Alpha
        fields = "__all__"


class BetaSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Beta
        fields = "__all__"


class TodoSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Todo
        fields = "__all__"


class TicketSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Ticket
        fields = "__all__"


class NoteSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Note
        fields = "__all__"


class AlphaViewSet(views.ModelViewSet):
    queryset = models.Alpha.objects.all()
    serializer_class = AlphaSerializer
    filterset_fields = models.RECORD_FILTERS


class BetaViewSet(views.ModelViewSet):
    queryset = models.Beta.objects.all()
    serializer_class = BetaSerializer
    filterset_fields = models.RECORD_FILTERS


class TodoViewSet(views.ModelViewSet):
    queryset = models.Todo.objects.all()
    serializer_class = TodoSerializer
    filterset_fields = models.RECORD_FILTERS


class TicketViewSet(views.ModelViewSet):
    queryset = models.Ticket.objects.all()
    serializer_class = TicketSerializer
    filterset_fields = models.TICKET_FILTERS


class NoteViewSet(views.ModelViewSet):
    """An API that can neither list by many keys nor sort."""

    queryset = models.Note.objects.all()
    serializer_class = NoteSerializer
    filterset_fields = ["id"]
    ordering_fields: list[str] = []


router = routers.DefaultRouter()
router.register("alphas", AlphaViewSet)
router.register("betas", BetaViewSet)
router.register("todos", TodoViewSet)
router.register("tickets", TicketViewSet)
router.register("notes", NoteViewSet)
urlpatterns = router.urls
