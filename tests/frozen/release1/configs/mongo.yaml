# Every option of the MongoDB plugin.
collections:
  users: {key: email}
  legacy: {key: _id}
plugins:
  - name: db
    library: mongo
    collections: [users, legacy]
    options:
      uri: mongodb://${FROZEN_ADDRESS}/?w=majority
      database: app
      keyed_by_field: [users]
      workers: 2
      log_commands: true
  - name: named_in_uri
    library: mongo
    options:
      uri: mongodb://${FROZEN_ADDRESS}/app
