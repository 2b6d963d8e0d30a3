"""graphene-django with a transaction around each mutation document."""

from .graphene_settings import *  # noqa: F403
from .settings import DATABASE

DATABASES = {"default": {**DATABASE, "ATOMIC_MUTATIONS": True}}
