"""A Django project with two GraphQL APIs over one set of models: Graphene and Strawberry."""
