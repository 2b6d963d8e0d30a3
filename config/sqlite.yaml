# Everything in one SQLite file, which several processes can share. See docs/sqlite.md.
batching: true

plugins:
  - name: db
    library: sqlite
    options:
      path: ${SHEAF_DB:-sheaf.db}   # relative to this file
      # indexes:
      #   todos: [done, owner.name]
      # tables:
      #   users: app_users          # a collection in a table that you already have
