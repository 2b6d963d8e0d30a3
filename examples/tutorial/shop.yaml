batching: true
plugins:
  - name: db
    library: sqlite
    options:
      path: shop.db
