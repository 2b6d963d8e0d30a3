"""/graphql takes no arrays, and /batch/graphql takes only arrays."""

from django.urls import path
from django.views.decorators.csrf import csrf_exempt
from graphene_django.views import GraphQLView

from . import fault_plan
from .graphene_schema import schema

urlpatterns = [
    path("graphql", csrf_exempt(GraphQLView.as_view(schema=schema))),
    path("batch/graphql", csrf_exempt(GraphQLView.as_view(schema=schema, batch=True))),
    path("_test/<name>", fault_plan.control),
]
