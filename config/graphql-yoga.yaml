# graphql-yoga, with the schema in tests/servers/yoga.graphql. See docs/graphql.md.
# Every argument's type is given here, so the server is never asked for its schema.
batching: true

plugins:
  - name: api
    library: graphql
    options:
      url: ${YOGA_URL:-http://127.0.0.1:4000}/graphql
      on_mutation_error: stop         # graphql-js runs nothing after a failed non-null mutation
      limits:
        max_documents: 10             # the server has `batching: true`

      collections:
        # Nullable fields, and pages that follow the last key.
        alphas: &alphas
          selection: id n tag
          fields: {n: integer, tag: string}
          find: {field: alpha, arguments: {id: $key}, types: {id: ID!}}
          create:
            field: createAlpha
            arguments: {input: $item}
            types: {input: NewItem!}
            non_null: false
          update:
            field: updateAlpha
            arguments: {id: $key, patch: $fields}
            types: {id: ID!, patch: ItemPatch!}
            non_null: false
          upsert:
            field: putAlpha
            arguments: {input: $item}
            types: {input: NewItem!}
            non_null: false
          remove: {field: deleteAlpha, arguments: {id: $key}, types: {id: ID!}, non_null: false}
          list:
            field: alphas
            arguments:
              filter: &filter {ids: $in.id, n: $eq.n, nBelow: $lt.n, tag: $eq.tag}
              above: $after
              limit: 25
            types: {filter: ItemFilter, above: ID, limit: Int}
            key_order: true
            full_page: 25

        # Non-null fields, and a Relay connection.
        betas:
          selection: id n tag
          fields: {n: integer, tag: string}
          find: {field: beta, arguments: {id: $key}, types: {id: ID!}}
          create:
            field: createBeta
            arguments: {input: $item}
            types: {input: NewItem!}
            non_null: true
          update:
            field: updateBeta
            arguments: {id: $key, patch: $fields}
            types: {id: ID!, patch: ItemPatch!}
            non_null: true
          upsert:
            field: putBeta
            arguments: {input: $item}
            types: {input: NewItem!}
            non_null: true
          remove:
            field: deleteBeta
            arguments: {id: $key}
            types: {id: ID!}
            selection: id
            error_fields: ""          # it fails only with an error
            non_null: true
          list:
            field: betas
            arguments: {filter: *filter, after: $cursor}
            types: {filter: ItemFilter, after: String}
            result: edges.node

        # Flat arguments, and integer keys that the server assigns.
        tickets:
          selection: id title votes owner { name phone }
          key_type: integer
          fields: {title: string}
          find: {field: ticket, arguments: {id: $key}, types: {id: Int!}}
          create:
            field: openTicket
            arguments: &ticket {title: $fields.title, votes: $fields.votes, owner: $fields.owner}
            types: {title: String!, votes: Int, owner: OwnerInput}
            non_null: true
          update:
            field: editTicket
            arguments: {id: $key, <<: *ticket}
            types: {id: Int!, title: String, votes: Int, owner: OwnerInput}
            non_null: false
          list_by:
            title:
              field: ticketsByTitle
              arguments: {title: $eq.title}
              types: {title: String!}
              whole: true

        sheaf_conform: *alphas        # for `sheaf conform`, which needs it empty
