# shellcheck shell=bash
# What the packaging tests share. Each is run as `TEST SOURCE_DIR BUILD_DIR`, in a scratch folder.
set -euo pipefail
source_dir=$(realpath "$1")
# shellcheck disable=SC2034 # The tests read it.
build_dir=$(realpath "$2")
here=$source_dir/tests/packaging

scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset SHEAF_PLUGIN_PATH LD_LIBRARY_PATH DESTDIR
echo 'plugins: [{library: sqlite, options: {path: app.db}}]' >app.yaml

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# build PROJECT FOLDER [CMAKE_OPTION...]
build() {
    cmake -G Ninja -S "$here/$1" -B "$2" "${@:3}"
    cmake --build "$2" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

# expect_output TEXT COMMAND...
expect_output() {
    local output
    output=$("${@:2}")
    [[ $output == "$1" ]] || fail "$2 printed <$output>, not <$1>"
}

# check_host PROGRAM TREE: the program works, and with the SQLite plugin of that tree.
check_host() {
    rm -f app.db*
    expect_output "{\"id\":\"milk\"} from $2/lib/sheaf/sheaf_sqlite.so" "$1"
}

# check_command TREE: the tree's command reads what check_host stored.
check_command() {
    expect_output '{"ok":true,"item":{"id":"milk"}}' \
        "$1/bin/sheaf" run -c app.yaml <<<'{"op":"find","collection":"todos","key":"milk"}'
}
