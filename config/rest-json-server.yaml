# json-server 0.17. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: json-server
      base_url: ${JSON_SERVER_URL:-http://127.0.0.1:3000}
      collections:
        sheaf_conform: {path: /alphas}      # an empty resource for `sheaf conform`
