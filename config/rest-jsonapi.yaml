# Django REST Framework's JSON:API package. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: jsonapi
      base_url: ${JSONAPI_URL:-http://127.0.0.1:8000}
      defaults:
        path: /{collection}/
        query: {order: {text: all}}   # only if the database sorts text by its bytes
      collections: {alphas: {envelope: {type: Alpha}}, betas: {envelope: {type: Beta}}}
