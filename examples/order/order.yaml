collections:
  invoices: {sequence: "INV-{:06}"}
plugins:
  - name: db
    library: sqlite
    options:
      path: ${SHOP_DB}
