# Feathers without a dialect: only options of release 1.
batching: true

plugins:
  - name: api
    library: rest
    options:
      base_url: ${FEATHERS_URL:-http://127.0.0.1:3030}
      defaults:
        rows: data
        keys_in_path: plain                 # Feathers does not decode a key in a path
        check_conflicts: true               # its memory adapter overwrites a key that is taken
        fetch: &by_keys                     # GET /todos?id[$in][]=a&id[$in][]=b, 20 keys at a time
          style: brackets
          param: "{field}[$in]"
        create: {}                          # POST /todos with an array
        update: *by_keys                    # one PATCH for all keys that get the same fields
        remove: *by_keys
        paging:
          size: 50
          size_param: $limit
          offset_param: $skip
          total: total
        query: {}                           # read the whole list, and filter it here
      collections:
        todos: &filtered                    # its service converts numbers and booleans in a filter
          query:
            gte: "{field}[$gte]"
            lte: "{field}[$lte]"
            in: *by_keys
            fields:
              id: {}
              tag: {}
              n: {type: number}
              done: {type: boolean}
        alphas: *filtered
