"""Strawberry's Django view."""

from .settings import *  # noqa: F403

ROOT_URLCONF = "graphs.strawberry_urls"
