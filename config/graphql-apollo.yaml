# Apollo Server, with the schema in tests/servers/apollo/schema.graphql. See docs/graphql.md.
# It has a route for many beside each route for one. Argument types come from introspection.
batching: true

plugins:
  - name: api
    library: graphql
    options:
      url: ${APOLLO_URL:-http://127.0.0.1:4000}/graphql
      collections:
        alphas: &alphas
          selection: id n tag
          fields: {n: integer, tag: string}
          find: {field: alpha, arguments: {id: $key}}
          fetch: {field: alphasByIds, arguments: {ids: $keys}}
          create: {field: createAlpha, arguments: {input: $item}}
          create_many: {field: createAlphas, arguments: {inputs: $items}}
          update: {field: updateAlpha, arguments: {id: $key, input: $fields}}
          update_many: {field: updateAlphas, arguments: {inputs: $items}}
          remove: {field: deleteAlpha, arguments: {id: $key}}
          remove_many: {field: deleteAlphas, arguments: {ids: $keys}}
          list:
            field: alphas
            arguments:
              where: {id: {in: $in.id}, n: {in: $in.n, gte: $gte.n, lte: $lte.n}, tag: {in: $in.tag}}
              orderBy: [$order, {id: ASC}]
              limit: $limit
              offset: $offset
            page_size: 500
            order:
              n: {ascending: {n: ASC}, descending: {n: DESC}}

        sheaf_conform: *alphas        # for `sheaf conform`, which needs it empty
