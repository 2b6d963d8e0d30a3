"""Graphene's schema. A connection gives at most 100 records a page, which is the default."""

# mypy: allow-subclassing-any
import graphene
from graphene_django.filter import DjangoFilterConnectionField

from . import graphene_mutations as mutations
from . import models
from .graphene_types import AlphaType, BetaType, NoteNode, TicketType


class Query(graphene.ObjectType):
    alpha = graphene.Field(AlphaType, id=graphene.String(required=True))
    all_alphas = DjangoFilterConnectionField(AlphaType)
    beta = graphene.Field(BetaType, id=graphene.String(required=True))
    all_betas = DjangoFilterConnectionField(BetaType)
    ticket = graphene.Field(TicketType, id=graphene.ID(required=True))
    all_tickets = DjangoFilterConnectionField(TicketType)
    note = graphene.relay.Node.Field(NoteNode)
    all_notes = DjangoFilterConnectionField(NoteNode)
    node = graphene.relay.Node.Field()

    @staticmethod
    def resolve_alpha(_root: None, _info: graphene.ResolveInfo, id: str) -> object:
        return models.Alpha.objects.filter(pk=id).first()

    @staticmethod
    def resolve_beta(_root: None, _info: graphene.ResolveInfo, id: str) -> object:
        return models.Beta.objects.filter(pk=id).first()

    @staticmethod
    def resolve_ticket(_root: None, _info: graphene.ResolveInfo, id: str) -> object:
        """The guide shows this way too, where a missing record is an error without a code."""
        return models.Ticket.objects.get(pk=id)


class Mutation(graphene.ObjectType):
    create_alpha = mutations.CreateAlpha.Field()
    update_alpha = mutations.UpdateAlpha.Field()
    delete_alpha = mutations.DeleteAlpha.Field()
    create_beta = mutations.CreateBeta.Field()
    update_beta = mutations.UpdateBeta.Field()
    delete_beta = mutations.DeleteBeta.Field()
    create_ticket = mutations.CreateTicket.Field()
    update_ticket = mutations.UpdateTicket.Field()
    delete_ticket = mutations.DeleteTicket.Field()
    create_note = mutations.CreateNote.Field()
    update_note = mutations.UpdateNote.Field()
    delete_note = mutations.DeleteNote.Field()


schema = graphene.Schema(query=Query, mutation=Mutation)
