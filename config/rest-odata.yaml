# An OData 4 service of SAP CAP. See docs/rest.md.
batching: true
plugins:
  - name: api
    library: rest
    options:
      dialect: odata
      base_url: ${ODATA_URL:-http://127.0.0.1:4004}/odata/v4/records
      defaults:
        query: {order: {text: all}}   # only if the database sorts text by its bytes
