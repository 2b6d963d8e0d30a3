"""Strawberry's schema. It has no filters, and no routes for many keys or items."""

# Without Strawberry installed, mypy cannot see the constructors that its decorators write.
# mypy: allow-subclassing-any, allow-untyped-decorators, disable-error-code="call-arg"
from collections.abc import Callable, Iterable
from typing import TypeVar

import strawberry
from django.core import exceptions
from graphql import GraphQLResolveInfo, is_union_type
from strawberry import relay
from strawberry.extensions import SchemaExtension

from . import fault_injection, models
from . import strawberry_types as types

T = TypeVar("T")


def convert(kind: type[T], record: models.Validated) -> T:
    return kind(**{field.name: getattr(record, field.name) for field in record._meta.fields})


def find(kind: type[T], model: type[models.Validated], key: object) -> T | None:
    record = model.objects.filter(pk=key).first()
    return convert(kind, record) if record else None


def page(kind: type[T], model: type[models.Validated], limit: int, offset: int) -> list[T]:
    return [convert(kind, row) for row in model.objects.order_by("id")[offset : offset + limit]]


def given(input: object) -> dict[str, object]:
    return {name: value for name, value in vars(input).items() if value is not strawberry.UNSET}


def invalid(error: exceptions.ValidationError) -> types.ValidationError:
    field, messages = next(iter(error.message_dict.items()))
    return types.ValidationError(field=field, message=" ".join(messages))


def create(
    kind: type[T], model: type[models.Validated], input: object
) -> T | types.ValidationError:
    try:
        return convert(kind, model.create(given(input)))
    except exceptions.ValidationError as error:
        return invalid(error)


def update(
    kind: type[T], model: type[models.Validated], input: object
) -> T | types.ValidationError | types.NotFoundError:
    values = given(input)
    key = values.pop("id")
    try:
        return convert(kind, model.patch(key, values))
    except exceptions.ValidationError as error:
        return invalid(error)
    except exceptions.ObjectDoesNotExist:
        return types.NotFoundError(message=f"{model.__name__} {key} was not found")


def delete(model: type[models.Validated], key: object) -> types.DeletePayload:
    if model.remove(key):
        return types.DeletePayload(success=True, message=f"{model.__name__} {key} was deleted")
    return types.DeletePayload(success=False, message=f"{model.__name__} {key} was not found")


@strawberry.type
class Query:
    @strawberry.field
    def alpha(self, id: strawberry.ID) -> types.Alpha | None:
        return find(types.Alpha, models.Alpha, id)

    @strawberry.field
    def alphas(self, limit: int = 100, offset: int = 0) -> list[types.Alpha]:
        return page(types.Alpha, models.Alpha, limit, offset)

    @strawberry.field
    def beta(self, id: strawberry.ID) -> types.Beta | None:
        return find(types.Beta, models.Beta, id)

    @relay.connection(relay.ListConnection[types.Beta])
    def betas(self) -> Iterable[types.Beta]:
        # The connection slices the query set, so only one page is read.
        records: Iterable[types.Beta] = models.Beta.objects.order_by("id")
        return records

    @strawberry.field
    def ticket(self, id: int) -> types.Ticket | None:
        return find(types.Ticket, models.Ticket, id)

    @strawberry.field
    def tickets(self, limit: int = 100, offset: int = 0) -> list[types.Ticket]:
        return page(types.Ticket, models.Ticket, limit, offset)


@strawberry.type
class Mutation:
    @strawberry.mutation
    def create_alpha(self, input: types.CreateAlphaInput) -> types.AlphaResult:
        return create(types.Alpha, models.Alpha, input)

    @strawberry.mutation
    def update_alpha(self, input: types.UpdateAlphaInput) -> types.AlphaResult:
        return update(types.Alpha, models.Alpha, input)

    @strawberry.mutation
    def delete_alpha(self, id: strawberry.ID) -> types.DeletePayload:
        return delete(models.Alpha, id)

    @strawberry.mutation
    def create_beta(self, input: types.CreateBetaInput) -> types.CreateBetaResult:
        result = create(types.Beta, models.Beta, input)
        return types.CreateBetaSuccess(beta=result) if isinstance(result, types.Beta) else result

    @strawberry.mutation
    def update_beta(self, input: types.UpdateBetaInput) -> types.UpdateBetaResult:
        result = update(types.Beta, models.Beta, input)
        return types.UpdateBetaSuccess(beta=result) if isinstance(result, types.Beta) else result

    @strawberry.mutation
    def delete_beta(self, id: strawberry.ID) -> types.DeletePayload:
        return delete(models.Beta, id)

    @strawberry.mutation
    def create_ticket(self, input: types.CreateTicketInput) -> types.TicketResult:
        return create(types.Ticket, models.Ticket, input)

    @strawberry.mutation
    def update_ticket(self, input: types.UpdateTicketInput) -> types.TicketResult:
        return update(types.Ticket, models.Ticket, input)

    @strawberry.mutation
    def delete_ticket(self, id: int) -> types.DeletePayload:
        return delete(models.Ticket, id)


class InjectFaults(SchemaExtension):
    def resolve(
        self, resolve: Callable[..., object], root: object, info: GraphQLResolveInfo, **args: object
    ) -> object:
        if not fault_injection.is_mutation_field(info):
            return resolve(root, info, **args)

        def refuse() -> object:
            if is_union_type(info.return_type.of_type):
                return types.ValidationError(field=None, message=fault_injection.MESSAGE)
            return types.DeletePayload(success=False, message=fault_injection.MESSAGE)

        injector = info.context.request.injector
        return injector.resolve(info, lambda: resolve(root, info, **args), refuse, undo=True)


schema = strawberry.Schema(query=Query, mutation=Mutation, extensions=[InjectFaults])
