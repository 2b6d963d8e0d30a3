batching: true
plugins:
  - name: db
    library: target/release/libsheaf_files.so
    options: {folder: records}
