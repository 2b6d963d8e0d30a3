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
    cmake -G Ninja -S "$1" -B "$2" "${@:3}"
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

# check_tutorial PROGRAM TREE COMMAND: the tutorial's program batches its calls, with the SQLite
# plugin of that tree. The command stores the products, and reads the program's report.
check_tutorial() (
    program=$(realpath "$1")
    cd "$(mktemp -d -p "$scratch")"
    cp "$source_dir/examples/tutorial/shop.yaml" .
    seq 100 | sed 's/.*/{"op":"create","collection":"products","item":{"id":&,"price":&}}/' |
        "$3" run -c shop.yaml >/dev/null
    expect_output $'total: 5050\nround trips: 1' env LD_DEBUG=files LD_DEBUG_OUTPUT=ld "$program"
    expect_output "$2/lib/sheaf/sheaf_sqlite.so" sed -n 's/.*calling init: \(.*sheaf_.*\)/\1/p' ld.*
    expect_output '{"ok":true,"item":{"id":"prices","total":5050}}' \
        "$3" run -c shop.yaml <<<'{"op":"find","collection":"reports","key":"prices"}'
)

# check_owner LIBRARY COMMAND: this build of the plugin owner.c exports one symbol, and answers.
check_owner() {
    expect_output sheaf_plugin_entry nm --dynamic --defined-only --just-symbols "$1"
    local name=${1##*/sheaf_}
    echo "plugins: [{library: ${name%.so}, options: {prefix: a}}]" >plugin.yaml
    expect_output '{"ok":true,"item":{"id":"a1","by":"a","offered":1}}' \
        "$2" run -c plugin.yaml <<<'{"op":"find","collection":"c","key":"a1"}'
}

# check_licence TREE
check_licence() {
    cmp "$source_dir/LICENSE" "$1/share/doc/sheaf/LICENSE"
    cmp "$source_dir/NOTICE" "$1/share/doc/sheaf/NOTICE"
}

# check_docs TREE: the tree has every page, and their links lead somewhere.
check_docs() {
    diff <(cd "$source_dir" && ls README.md docs) <(cd "$1/share/doc/sheaf" && ls README.md docs)
    python3 -B "$source_dir/tests/docs/links.py" "$1"
    python3 -B "$here/compare_pages.py" "$source_dir" "$1"
}

# check_parts COMMAND TREE PART...: of the command and the tree's plugins, just these exist.
check_parts() {
    local found=()
    mapfile -t found < <(find "$2/lib/sheaf" -type f | sed 's|.*/sheaf_\(.*\)\.so|\1|')
    [[ ! -e $1 ]] || found+=(cli)
    diff <(printf '%s\n' "${@:3}" | sort -u) <(printf '%s\n' "${found[@]}" | sort)
}
