"""/graphql takes no arrays."""

from django.urls import path
from django.views.decorators.csrf import csrf_exempt
from strawberry.django.views import GraphQLView

from . import fault_plan
from .strawberry_schema import schema

urlpatterns = [
    path("graphql", csrf_exempt(GraphQLView.as_view(schema=schema))),
    path("_test/<name>", fault_plan.control),
]
