"""Graphene's mutations.

A form can neither create a record under a given key nor keep an absent field, so only tickets have
one. The others report errors as a form mutation does, and set the same flag for a rollback.
"""

# mypy: allow-subclassing-any
from collections.abc import Callable
from typing import Self

import graphene
from django import forms
from django.core.exceptions import ObjectDoesNotExist, ValidationError
from graphene import ResolveInfo
from graphene_django.constants import MUTATION_ERRORS_FLAG
from graphene_django.forms.mutation import DjangoModelFormMutation
from graphene_django.types import ErrorType
from graphql_relay import from_global_id

from . import fault_injection, models
from .graphene_types import AlphaType, BetaType, NoteNode

Input = dict[str, object]


def flagged_errors(info: ResolveInfo, messages: dict[str, list[str]]) -> object:
    setattr(info.context, MUTATION_ERRORS_FLAG, True)
    return ErrorType.from_errors(messages)


class Payload:
    errors = graphene.List(graphene.NonNull(ErrorType), required=True)


def payload_of(info: ResolveInfo, name: str, write: Callable[[], object]) -> dict[str, object]:
    try:
        return {name: write(), "errors": []}
    except ValidationError as error:
        return {"errors": flagged_errors(info, error.message_dict)}
    except ObjectDoesNotExist as error:
        return {"errors": flagged_errors(info, {"id": [str(error)]})}


class RecordFields:
    n = graphene.Int()
    tag = graphene.String()


class CreateAlphaInput(RecordFields, graphene.InputObjectType):
    id = graphene.String()


class UpdateAlphaInput(RecordFields, graphene.InputObjectType):
    id = graphene.String(required=True)


class CreateBetaInput(CreateAlphaInput):
    pass


class UpdateBetaInput(UpdateAlphaInput):
    pass


class CreateAlpha(Payload, graphene.Mutation):
    class Arguments:
        input = CreateAlphaInput(required=True)

    alpha = graphene.Field(AlphaType)

    @classmethod
    def mutate(cls, _root: None, info: ResolveInfo, input: Input) -> Self:
        return cls(**payload_of(info, "alpha", lambda: models.Alpha.create(input)))


class UpdateAlpha(Payload, graphene.Mutation):
    class Arguments:
        input = UpdateAlphaInput(required=True)

    alpha = graphene.Field(AlphaType)

    @classmethod
    def mutate(cls, _root: None, info: ResolveInfo, input: Input) -> Self:
        return cls(**payload_of(info, "alpha", lambda: models.Alpha.patch(input["id"], input)))


class CreateBeta(Payload, graphene.Mutation):
    class Arguments:
        input = CreateBetaInput(required=True)

    beta = graphene.Field(BetaType)

    @classmethod
    def mutate(cls, _root: None, info: ResolveInfo, input: Input) -> Self:
        return cls(**payload_of(info, "beta", lambda: models.Beta.create(input)))


class UpdateBeta(Payload, graphene.Mutation):
    class Arguments:
        input = UpdateBetaInput(required=True)

    beta = graphene.Field(BetaType)

    @classmethod
    def mutate(cls, _root: None, info: ResolveInfo, input: Input) -> Self:
        return cls(**payload_of(info, "beta", lambda: models.Beta.patch(input["id"], input)))


class DeleteAlpha(graphene.Mutation):
    class Arguments:
        id = graphene.String(required=True)

    ok = graphene.Boolean()

    @classmethod
    def mutate(cls, _root: None, _info: ResolveInfo, id: str) -> Self:
        return cls(ok=models.Alpha.remove(id))


class DeleteBeta(graphene.Mutation):
    class Arguments:
        id = graphene.String(required=True)

    ok = graphene.Boolean()

    @classmethod
    def mutate(cls, _root: None, _info: ResolveInfo, id: str) -> Self:
        return cls(ok=models.Beta.remove(id))


class TicketForm(forms.ModelForm):
    class Meta:
        model = models.Ticket
        fields = ["title", "n", "mail"]


class CreateTicket(DjangoModelFormMutation):
    class Meta:
        form_class = TicketForm
        exclude_fields = ["id"]


class UpdateTicket(DjangoModelFormMutation):
    class Meta:
        form_class = TicketForm


class DeleteTicket(graphene.Mutation):
    class Arguments:
        id = graphene.ID(required=True)

    ok = graphene.Boolean()

    @classmethod
    def mutate(cls, _root: None, _info: ResolveInfo, id: str) -> Self:
        return cls(ok=models.Ticket.remove(id))


def note_key(global_id: str) -> str | None:
    kind, key = from_global_id(global_id)
    return str(key) if kind == NoteNode.__name__ else None


class CreateNote(Payload, graphene.relay.ClientIDMutation):
    class Input:
        text = graphene.String(required=True)
        n = graphene.Int()

    note = graphene.Field(NoteNode)

    @classmethod
    def mutate_and_get_payload(cls, _root: None, info: ResolveInfo, **input: object) -> Self:
        input.pop("client_mutation_id", None)
        return cls(**payload_of(info, "note", lambda: models.Note.create(input)))


class UpdateNote(Payload, graphene.relay.ClientIDMutation):
    class Input:
        id = graphene.ID(required=True)
        text = graphene.String()
        n = graphene.Int()

    note = graphene.Field(NoteNode)

    @classmethod
    def mutate_and_get_payload(
        cls, _root: None, info: ResolveInfo, id: str, **input: object
    ) -> Self:
        input.pop("client_mutation_id", None)
        return cls(**payload_of(info, "note", lambda: models.Note.patch(note_key(id), input)))


class DeleteNote(graphene.relay.ClientIDMutation):
    class Input:
        id = graphene.ID(required=True)

    ok = graphene.Boolean()

    @classmethod
    def mutate_and_get_payload(
        cls, _root: None, _info: ResolveInfo, id: str, **_rest: object
    ) -> Self:
        return cls(ok=models.Note.remove(note_key(id)))


def inject_faults(
    resolve: Callable[..., object], root: object, info: ResolveInfo, **args: object
) -> object:
    """A Graphene middleware. Whether a failure undoes anything is up to the atomic settings."""
    if not fault_injection.is_mutation_field(info):
        return resolve(root, info, **args)

    def refuse() -> object:
        errors = flagged_errors(info, {"__all__": [fault_injection.MESSAGE]})
        if "errors" not in info.return_type.fields:
            raise RuntimeError(fault_injection.MESSAGE)
        return info.return_type.graphene_type(errors=errors)

    injector = info.context.injector
    return injector.resolve(info, lambda: resolve(root, info, **args), refuse, undo=False)
