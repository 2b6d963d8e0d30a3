# Django REST Framework, with django-filter. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: django
      base_url: ${DJANGO_URL:-http://127.0.0.1:8000}
      defaults:
        query: {order: {text: all}}   # only if the database sorts text by its bytes
