# json-server without a dialect: only options of release 1.
batching: true

plugins:
  - name: api
    library: rest
    options:
      base_url: ${JSON_SERVER_URL:-http://127.0.0.1:3000}
      defaults:
        fetch: {style: repeat}              # GET /todos?id=1&id=2
        limits:
          max_keys: 500
          max_url_length: 8KiB              # Node refuses a request whose head is over 16 KiB
        paging:
          size: 500
          size_param: _limit
          offset_param: _start
          total_header: X-Total-Count
        query:
          gte: "{field}_gte"
          lte: "{field}_lte"
          in: {style: repeat}
          fields:                           # what the server is asked to filter by
            id: {}
            tag: {}
            n: {type: number}
            done: {type: boolean}
