batching: true
plugin_paths: [build]
plugins:
  - name: db
    library: memory
