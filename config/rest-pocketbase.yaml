# PocketBase, with the batch API switched on in its settings. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: pocketbase
      base_url: ${POCKETBASE_URL:-http://127.0.0.1:8090}/api
