# Every option of the SQLite plugin. The test makes app.db, with the table app_users.
plugins:
  - name: db
    library: sqlite
    collections: [todos, users]
    options:
      path: app.db
      synchronous: normal
      readers: 2
      cache_size: 8MiB
      max_size: 1GB
      explain: true
      indexes:
        todos: [done, owner.name]
      tables:
        users: app_users
  - {name: a, library: sqlite, collections: [a], options: {path: a.db, synchronous: off}}
  - {name: b, library: sqlite, collections: [b], options: {path: b.db, synchronous: full}}
  - {name: c, library: sqlite, collections: [c], options: {path: c.db, synchronous: extra}}
