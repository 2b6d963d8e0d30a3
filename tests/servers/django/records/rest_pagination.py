"""Numbered pages whose size the client may choose."""

# mypy: allow-subclassing-any
from rest_framework.pagination import PageNumberPagination


class Pagination(PageNumberPagination):
    page_size_query_param = "page_size"
    max_page_size = 1000
