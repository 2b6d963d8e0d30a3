"""Strawberry's types. An expected error is a member of a mutation's union."""

# mypy: allow-subclassing-any
from typing import Annotated

import strawberry


@strawberry.type
class Alpha:
    id: strawberry.ID
    n: int | None
    tag: str | None


@strawberry.type
class Beta:
    id: strawberry.ID
    n: int | None
    tag: str | None


@strawberry.type
class Ticket:
    id: int
    title: str
    n: int | None
    mail: str | None


@strawberry.input
class CreateAlphaInput:
    id: strawberry.ID | None = strawberry.UNSET
    n: int | None = strawberry.UNSET
    tag: str | None = strawberry.UNSET


@strawberry.input
class UpdateAlphaInput:
    id: strawberry.ID
    n: int | None = strawberry.UNSET
    tag: str | None = strawberry.UNSET


@strawberry.input
class CreateBetaInput(CreateAlphaInput):
    pass


@strawberry.input
class UpdateBetaInput(UpdateAlphaInput):
    pass


@strawberry.input
class CreateTicketInput:
    title: str
    n: int | None = strawberry.UNSET
    mail: str | None = strawberry.UNSET


@strawberry.input
class UpdateTicketInput:
    id: int
    title: str | None = strawberry.UNSET
    n: int | None = strawberry.UNSET
    mail: str | None = strawberry.UNSET


@strawberry.interface
class Error:
    message: str


@strawberry.type
class ValidationError(Error):
    field: str | None


@strawberry.type
class NotFoundError(Error):
    pass


@strawberry.type
class CreateBetaSuccess:
    beta: Beta


@strawberry.type
class UpdateBetaSuccess:
    beta: Beta


@strawberry.type
class DeletePayload:
    success: bool
    message: str | None


AlphaResult = Annotated[Alpha | ValidationError | NotFoundError, strawberry.union("AlphaResult")]
TicketResult = Annotated[Ticket | ValidationError | NotFoundError, strawberry.union("TicketResult")]
CreateBetaResult = Annotated[
    CreateBetaSuccess | ValidationError, strawberry.union("CreateBetaResult")
]
UpdateBetaResult = Annotated[
    UpdateBetaSuccess | ValidationError | NotFoundError, strawberry.union("UpdateBetaResult")
]
