# Feathers 5, with `multi: true` on its services. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: feathers
      base_url: ${FEATHERS_URL:-http://127.0.0.1:3030}
      collections:
        sheaf_conform: {path: /alphas}      # an empty resource for `sheaf conform`
