# Every option of the GraphQL plugin, every placeholder, and every value of the options that have a
# choice. The test makes the files under `tls`.
x-least: &least
  url: http://${FROZEN_ADDRESS}/graphql
  collections:
    notes: {selection: id, find: {field: note, arguments: {id: $key}}}

plugins:
  - name: api
    library: graphql
    options:
      url: http://${FROZEN_ADDRESS}/graphql
      headers: {Authorization: Bearer shared}
      groups:
        tenant:
          url: http://${FROZEN_ADDRESS}/tenant
          headers: {Authorization: Bearer tenant}
      max_parallel: 4
      max_reply_size: 8MiB
      connect_timeout: 2s
      write_grace: 10s
      idempotency_header: Idempotency-Key
      retries: {max: 5, delay: 50ms, max_delay: 2s}
      tls: {verify: true, ca_file: ca.pem, cert_file: client.pem, key_file: client-key.pem}

      on_mutation_error: stop
      limits: {max_fields: 100, max_documents: 10, max_body_size: 512KiB, max_rows: 1000}
      errors:
        code_path: extensions.errcode
        codes:
          A: bad_request
          B: not_found
          C: conflict
          D: unauthorized
          E: unsupported
          F: too_large
          G: overloaded
          H: unavailable
          I: outcome_unknown
          J: backend
        messages: {No values were updated: not_found}

      collections:
        todos:
          selection: "id: databaseId title votes score done owner { name }"
          key_type: string
          assign_keys: true
          fields: {title: string, votes: integer, score: number, done: boolean}
          find:
            field: todo
            arguments: {id: $key, locale: $params.locale, currency: '\$US'}
            types: {id: ID!, locale: String, currency: String}
            result: node
          create: &write
            field: createTodo
            arguments: {input: $item}
            types: {input: TodoInput!}
            result: todo
            non_null: true
            user_errors: userErrors
            read_back: true
            selection: id
          update:
            <<: *write
            field: updateTodo
            arguments: {id: $key, patch: $fields}
            types: {id: ID!, patch: TodoPatch!}
          upsert:
            <<: *write
            field: putTodo
            arguments: {id: $key, title: $fields.title}
            types: {id: ID!, title: String}
          remove:
            field: deleteTodo
            arguments: {id: $key}
            types: {id: ID!}
            result: todo
            non_null: false
            user_errors: userErrors
            selection: id
          list:
            field: todos
            arguments:
              where:
                id: {in: $in.id}
                done: $eq.done
                votes: {gte: $gte.votes, lte: $lte.votes}
                score: {gt: $gt.score, lt: $lt.score}
              above: $after
              first: 100
            types: {where: TodoFilter, above: ID, first: Int}
            result: nodes
            key_order: true
            full_page: 100
          list_by:
            title:
              field: todosByTitle
              arguments: {title: $eq.title}
              types: {title: String!}
              result: nodes
              whole: true
            votes:
              field: todosByVotes
              arguments: {votes: $eq.votes, skip: $offset, first: 50}
              key_order: true
              full_page: 50
        tickets:
          selection: id
          key_type: integer
          list: {field: tickets, arguments: {after: $cursor}, result: edges.node}
        ledgers:
          selection: id
          key_type: integer_string
          list: {field: ledgers, whole: true}

  - {name: a, library: graphql, options: {<<: *least, on_mutation_error: unknown}}
  - {name: b, library: graphql, options: {<<: *least, on_mutation_error: continue}}
  - {name: c, library: graphql, options: {<<: *least, on_mutation_error: rollback}}
