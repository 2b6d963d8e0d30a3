"""JSON:API's numbered pages, with a higher cap than its 100."""

# mypy: allow-subclassing-any
from rest_framework_json_api.pagination import JsonApiPageNumberPagination


class Pagination(JsonApiPageNumberPagination):
    max_page_size = 1000
