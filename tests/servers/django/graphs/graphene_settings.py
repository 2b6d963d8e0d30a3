"""graphene-django and django-filter, with neither atomic setting."""

from .settings import *  # noqa: F403

ROOT_URLCONF = "graphs.graphene_urls"
INSTALLED_APPS = ["graphene_django", "django_filters", "graphs"]

GRAPHENE = {
    "MIDDLEWARE": ["graphs.graphene_mutations.inject_faults"],
}
