"""graphene-django with a transaction around each HTTP request."""

from .graphene_settings import *  # noqa: F403
from .settings import DATABASE

DATABASES = {"default": {**DATABASE, "ATOMIC_REQUESTS": True}}
