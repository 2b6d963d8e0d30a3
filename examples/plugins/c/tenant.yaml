# The group "trial" is served from memory. Every other group falls through to SQLite.
batching:
  groups:
    trial: {max_size: 100}
plugin_paths: [build]
plugins:
  - name: trial
    library: tenant
    options: {tenant: trial}
  - name: db
    library: sqlite
    options: {path: tenant.db}
