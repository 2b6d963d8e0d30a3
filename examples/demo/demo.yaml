# The demo runs once without the first key, and once with it.
batching: true

collections:
  countries: {key: alpha_2}
  subdivisions: {key: code}

plugins:
  - name: db
    library: sqlite
    options:
      path: ${SHEAF_DB:-../../build/demo.db}
