"""A Django project with two APIs over one set of models: plain REST and JSON:API."""
