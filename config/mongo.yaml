# Everything in MongoDB: a replica set or a sharded cluster. See docs/mongo.md.
batching: true

plugins:
  - name: db
    library: mongo
    options:
      uri: ${SHEAF_MONGO_URI:-mongodb://127.0.0.1:27017/}   # with any credentials and TLS options
      database: ${SHEAF_MONGO_DATABASE:-sheaf}
      # keyed_by_field: [users]   # existing collections whose key is a field other than _id
