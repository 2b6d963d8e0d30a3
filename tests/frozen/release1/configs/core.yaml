# Every key of the core, and every way to write a value.
x-slow: &slow {delay: 50ms, max_wait: 1.5s}

batching:
  fetch: yes
  mutations: off
  delay: 250
  max_wait: 2m
  max_size: 010
  max_bytes: 1MB
  max_in_flight: 4
  groups:
    mail: *slow
    reports:
      <<: *slow
      fetch: no
      mutations: on
      max_wait: 2min
      max_size: 100
      max_bytes: 512B
      max_in_flight: 1
cache: {max_entries: 500, max_bytes: 2MiB, ttl: 1d}
timeout: 1h
limits:
  item_bytes: 100kB
  json_depth: 32
  key_bytes: 2KiB
  blob_bytes: 1GB
  bulk_bytes: 2GiB
  pending: ${SHEAF_FROZEN_UNSET:-5000}
collections:
  airports: {key: iata, kind: records}
  invoices: {sequence: "INV-{:06}"}
  prices: {key: "$${literal}"}
  sessions: {kind: dict}
  jobs: {kind: list}
  metrics: {kind: log}
  assets: {kind: blobs}
  articles: {kind: documents}
plugin_paths: [plugins]
plugins:
  - name: old
    library: release1
    collections: [airports, invoices]
    options: {serves: tier1}
