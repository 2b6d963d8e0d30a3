# Every option of the REST plugin, and every value of those that have a choice. The test makes the
# files under `tls`.
plugins:
  - name: api
    library: rest
    options:
      base_url: http://${FROZEN_ADDRESS}/v1
      headers: {Authorization: Bearer shared}
      groups:
        tenant:
          base_url: http://${FROZEN_ADDRESS}/tenant
          headers: {Authorization: Bearer tenant}
      max_parallel: 4
      max_reply_size: 8MiB
      connect_timeout: 2s
      write_grace: 10s
      idempotency_header: Idempotency-Key
      retries: {max: 5, delay: 50ms, max_delay: 2s}
      tls: {verify: true, ca_file: ca.pem, cert_file: client.pem, key_file: client-key.pem}

      defaults: &everything
        path: /{collection}
        item_path: /{collection}/{key}/
        item: data
        rows: data.rows
        keys_in_path: all
        check_conflicts: true
        limits:
          max_keys: 50
          max_items: 20
          max_url_length: 4KiB
          max_body_size: 1MB
          max_rows: 1000
        fetch:
          path: /{collection}/lookup
          method: POST
          style: body
          param: filter.ids
          key_type: string
          confirm_missing: true
        create: {path: "/{collection}/bulk", method: POST, param: items, atomic: true}
        update:
          path: /{collection}/bulk
          method: PATCH
          style: body
          param: items
          key_type: integer
        upsert: {path: "/{collection}/bulk", method: PUT, param: items}
        remove:
          path: /{collection}/delete
          method: POST
          style: body
          param: ids
          key_type: integer
        paging: {size: 100, size_param: limit, offset_param: skip, total: meta.total}
        query:
          path: /{collection}?sort=id
          eq: "{field}"
          gte: "{field}_gte"
          lte: "{field}_lte"
          in: {param: "{field}_in", style: comma}
          fields:
            title: {type: string, name: headline}
            votes: {type: number}
            done: {type: boolean}

      collections:
        everything: *everything
        whole:
          keys_in_path: plain
          fetch: {method: GET, style: repeat}
          create: {}
          remove: {method: DELETE, style: repeat}
          paging: {whole: true}
          query: {in: {style: repeat}}
        numbered:
          keys_in_path: none
          fetch: {style: comma}
          update: {style: comma}
          remove: {style: comma}
          paging: {page_param: page, first_page: 0, total_header: X-Total-Count}
        by_cursor:
          fetch: {style: brackets, param: "{field}[$in]"}
          update: {style: brackets}
          remove: {style: brackets}
          paging: {next: meta.cursor, cursor_param: after}
          query: {in: {style: brackets}}
        by_url:
          update: {style: repeat}
          paging: {next: links.next}
        by_header:
          paging: {link_header: true}

      hooks:
        notify: {path: /events, method: POST}
        mirror: {url: "http://${FROZEN_ADDRESS}/mirror", method: PATCH, headers: {X-Kind: order}}
      actions:
        reindex:
          url: http://${FROZEN_ADDRESS}/reindex
          method: PUT
          headers: {X-Token: example}
        audit: {path: /audit}
