# PostgREST. Written from its documentation, and not run against it. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: postgrest
      base_url: ${POSTGREST_URL:-http://127.0.0.1:3000}
