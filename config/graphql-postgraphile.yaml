# PostGraphile 4, on the tables in tests/servers/postgraphile.sql. See docs/graphql.md.
# Argument types come from introspection. Start the server with
#   --enable-query-batching --extended-errors errcode
batching: true

plugins:
  - name: api
    library: graphql
    options:
      url: ${POSTGRAPHILE_URL:-http://127.0.0.1:5000}/graphql
      on_mutation_error: stop
      limits:
        max_documents: 10
        max_body_size: 100KiB         # the server's default
      errors:
        code_path: errcode            # the SQLSTATE
        codes:
          "23505": conflict           # unique_violation
          "23502": bad_request        # not_null_violation
          "23503": bad_request        # foreign_key_violation
          "23514": bad_request        # check_violation
          "22021": bad_request        # a NUL character in a text
          "22P05": bad_request        # the same inside JSON
          "42501": unauthorized
        messages:                     # these come without a code
          No values were updated: not_found
          No values were deleted: not_found
          insert or update on table: bad_request      # a deferred foreign key
          update or delete on table: bad_request

      collections:
        alphas: &alphas
          selection: id n tag
          fields: {n: integer, tag: string}
          find: {field: alphaById, arguments: {id: $key}}
          create: {field: createAlpha, arguments: {input: {alpha: $item}}, result: alpha}
          update:
            field: updateAlphaById
            arguments: {input: {id: $key, alphaPatch: $fields}}
            result: alpha
          upsert: {field: upsertAlpha, arguments: {input: {item: $item}}, result: alpha}
          remove: {field: deleteAlphaById, arguments: {input: {id: $key}}}
          list: &items
            field: allAlphas
            arguments:
              condition: {id: $eq.id, n: $eq.n, tag: $eq.tag}
              first: 500
              after: $cursor
            result: nodes

        betas:
          selection: id n tag
          fields: {n: integer, tag: string}
          find: {field: betaById, arguments: {id: $key}}
          create: {field: createBeta, arguments: {input: {beta: $item}}, result: beta}
          update:
            field: updateBetaById
            arguments: {input: {id: $key, betaPatch: $fields}}
            result: beta
          upsert: {field: upsertBeta, arguments: {input: {item: $item}}, result: beta}
          remove: {field: deleteBetaById, arguments: {input: {id: $key}}}
          list: {<<: *items, field: allBetas}

        authors:
          selection: id name
          key_type: integer_string    # a bigint travels as a string
          find: {field: authorById, arguments: {id: $key}}
          create: {field: createAuthor, arguments: {input: {author: $item}}, result: author}

        books:
          selection: id title authorId
          key_type: integer
          fields: {authorId: string}
          find: {field: bookById, arguments: {id: $key}}
          create: {field: createBook, arguments: {input: {book: $item}}, result: book}
          list:
            field: allBooks
            arguments: {condition: {authorId: $eq.authorId}, first: 500, after: $cursor}
            result: nodes

        sheaf_conform: *alphas        # for `sheaf conform`, which needs it empty
