"""Django REST Framework and django-filter, as their guides set them up."""

from .settings import *  # noqa: F403

ROOT_URLCONF = "records.rest_urls"

REST_FRAMEWORK = {
    "PAGE_SIZE": 100,
    "DEFAULT_PAGINATION_CLASS": "records.rest_pagination.Pagination",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "rest_framework.filters.OrderingFilter",
    ],
    "DEFAULT_THROTTLE_RATES": {"anon": "20/second"},
}
