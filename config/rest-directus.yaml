# Directus, with a static token. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: directus
      base_url: ${DIRECTUS_URL:-http://127.0.0.1:8055}
      headers:
        Authorization: Bearer ${DIRECTUS_TOKEN:-sheaf-token}
      defaults:
        query: {order: {text: all}}   # only if the database sorts text by its bytes
