// Options that are refused when the store opens. No server is needed for that.
#include "examples.hpp"

namespace sheaf::test::graphql {
namespace {

/// Opens a store whose one collection has these options, which stand on line 7.
std::string opening(const std::string& collection) {
    return thrown([&] {
        Store::open(parse_config(R"(plugins:
  - name: api
    library: graphql
    options:
      url: http://api.invalid/graphql
      collections:
        todos: {)" + collection + "}\n"));
    });
}

void refuses(const std::string& routes, std::string_view words) {
    const auto result = opening("selection: id tag, " + routes);
    CHECK_CONTAINS(result, "test.yaml:7:");
    CHECK_CONTAINS(result, words);
}

}  // namespace

TEST_CASE("the examples open without asking their servers") {
    for (const auto* name : {"graphql-apollo", "graphql-yoga", "graphql-postgraphile"}) {
        CHECK(Store::open(example(name)).plugins().at(0).plugin == "graphql");
    }
}

TEST_CASE("a selection is checked") {
    const auto with = [](const std::string& text) { return opening("selection: " + quote(text)); };
    CHECK(with("id # and {\n photo(size: \"a}b\") { url } ... on Todo { done }") == "ok");
    CHECK_CONTAINS(with("ids title"), R"(the key field "id")");
    CHECK_CONTAINS(with("{ id }"), "leave out the braces");
    CHECK_CONTAINS(with("id } evil {"), "closes nothing");
    CHECK_CONTAINS(with("id owner { name"), "not closed");
    CHECK_CONTAINS(with("id photo(size: \"a)"), "does not end");
    CHECK_CONTAINS(with("id photo(size: $size)"), "cannot use variables");
    CHECK_CONTAINS(with("# id"), "needs a field");
}

TEST_CASE("names and types are checked") {
    refuses("find: {field: 'todo(id: 1)', arguments: {id: $key}}", "no GraphQL name");
    refuses("find: {field: todo, arguments: {the-id: $key}}", "no GraphQL name");
    refuses("find: {field: todo, arguments: {id: $key}, result: a..b}", "no GraphQL name");
    refuses("find: {field: todo, arguments: {id: $key}, types: {id: 'ID!!'}}", "a GraphQL type");
    refuses("find: {field: todo, arguments: {id: $key}, types: {key: ID}}", "no such name");
    refuses("find: {field: todo, argumnets: {id: $key}}", R"(did you mean "arguments")");
    CHECK(opening("selection: id, find: {field: t, arguments: {id: [$key], cost: '\\$5'}, "
                  "types: {id: '[[ID!]]!'}}") == "ok");
}

TEST_CASE("a route must name its record and carry its fields") {
    refuses("find: {field: todo, arguments: {id: $id}}", "those here are $key $params.NAME");
    refuses("remove: {field: deleteTodos}", "with $key");
    refuses("update: {field: edit, arguments: {patch: $fields}}", "with $key");
    refuses("create: {field: add, arguments: {id: $key}}", "must carry the record");
    refuses("create: {field: add, arguments: {a: $item}, user_errors: errors}", "needs `result`");
    refuses("create: {field: add, arguments: {a: $item}, selection: id}", "needs `read_back");
    refuses("create: {field: add, arguments: {a: $item}, read_back: true}", "`find`");
    refuses("key_type: integer, assign_keys: true", "UUIDs");
}

TEST_CASE("a list must say how to reach every row, and filter only where that is safe") {
    refuses("list: {field: todos, arguments: {first: 100}}", "how to reach every row");
    refuses("list: {field: todos, arguments: {skip: $offset}, whole: true}", "choose one");
    refuses("key_type: integer, list: {field: todos, whole: true, key_order: true}", "by text");
    refuses("fields: {n: integer}, list: {field: todos, arguments: {n: $eq.n}, whole: true}",
            "`selection` must have");
    refuses("list: {field: todos, arguments: {after: $cursor}}", "needs `result`");
    refuses("list: {field: todos, arguments: {tag: $eq.tag}, whole: true}", "in `fields`");
    refuses("fields: {tag: string}, list: {field: todos, arguments: {t: $lt.tag}, whole: true}",
            "only numbers");
    refuses("list_by: {tag: {field: todos, whole: true}}", "$eq.tag");
}

}  // namespace sheaf::test::graphql
