"""Makes a request suffer the fault that it draws. An array draws one, in its first mutation."""

import json
import socket
from collections.abc import Callable
from contextlib import ExitStack

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from graphql import GraphQLResolveInfo, OperationType, is_non_null_type
from graphql.execution.collect_fields import collect_fields

from .fault_plan import plan

MESSAGE = "Something went wrong"

View = Callable[[HttpRequest], HttpResponse]


def is_mutation_field(info: GraphQLResolveInfo) -> bool:
    return info.path.prev is None and info.operation.operation is OperationType.MUTATION


def root_fields(info: GraphQLResolveInfo) -> list[str]:
    selections = info.operation.selection_set
    return list(
        collect_fields(
            info.schema, info.fragments, info.variable_values, info.parent_type, selections
        )
    )


class Injector:
    """Each request has one, as `request.injector`."""

    def __init__(self, exits: ExitStack) -> None:
        self._exits = exits
        self._operation: object = None
        self._kind = ""
        self._field = ""

    def resolve(
        self,
        info: GraphQLResolveInfo,
        write: Callable[[], object],
        refuse: Callable[[], object],
        *,
        undo: bool,
    ) -> object:
        """Runs a mutation field. The first draws, so a refused or skipped document draws nothing.

        `refuse` fails the field in the API's ordinary way. With `undo`, the request's writes are
        then rolled back here. Without it, that is left to the server's settings.
        """
        if self._operation is None:
            self._operation = info.operation
            self._kind, self._field = plan.draw(lambda: root_fields(info)) or ("", "")
            if self._kind == "rollback" and undo:
                self._exits.enter_context(transaction.atomic())
                self._exits.callback(transaction.set_rollback, True)

        if info.operation is not self._operation or info.path.key != self._field:
            return write()
        if self._kind == "rollback":
            return refuse()
        result = write()
        # Such an error ends the document, which no later change of the reply could do.
        if self._kind == "after_commit_field" and is_non_null_type(info.return_type):
            self._kind = ""
            raise RuntimeError(MESSAGE)
        return result

    def _fail_field(self, response: HttpResponse) -> None:
        """Edits the reply, because under ATOMIC_REQUESTS an exception would prevent the commit."""
        body = json.loads(response.content)
        for result in body if isinstance(body, list) else [body]:
            if self._field in (result.get("data") or {}):
                result["data"][self._field] = None
                result.setdefault("errors", []).append({"message": MESSAGE, "path": [self._field]})
                break
        replace_body(response, body)

    def finish(self, request: HttpRequest, response: HttpResponse) -> None:
        """Runs once every transaction of the request has ended."""
        if self._kind == "lost_reply":
            request.META["gunicorn.socket"].shutdown(socket.SHUT_RDWR)
        elif self._kind == "after_commit_request":
            response.status_code = 400
            replace_body(response, {"errors": [{"message": MESSAGE}]})
        elif self._kind == "after_commit_field":
            self._fail_field(response)


def replace_body(response: HttpResponse, body: object) -> None:
    response.content = json.dumps(body, separators=(",", ":"))
    response["Content-Length"] = len(response.content)


def middleware(get_response: View) -> View:
    def handle(request: HttpRequest) -> HttpResponse:
        with ExitStack() as exits:
            request.injector = Injector(exits)
            response = get_response(request)
        request.injector.finish(request, response)
        return response

    return handle
