# Three backends behind one store. A tick's operations leave together, each for the plugin that
# lists its collection, and none waits for another's server.
batching: true

plugins:
  - name: catalog
    library: graphql
    collections: [products]
    options:
      url: ${YOGA_URL:-http://127.0.0.1:4000}/graphql
      limits: {max_documents: 10}
      collections:
        products:
          selection: id n tag
          find: {field: alpha, arguments: {id: $key}}
          create: {field: createAlpha, arguments: {input: $item}}
          update: {field: updateAlpha, arguments: {id: $key, patch: $fields}}
          upsert: {field: putAlpha, arguments: {input: $item}}
          remove: {field: deleteAlpha, arguments: {id: $key}}

  - name: planner
    library: rest
    collections: [todos]
    options:
      base_url: ${JSON_SERVER_URL:-http://127.0.0.1:3000}
      defaults:
        fetch: {style: repeat}
        paging: {whole: true}

  - name: db                          # every other collection
    library: sqlite
    options:
      path: ${SHEAF_DB:-sheaf.db}     # relative to this file
