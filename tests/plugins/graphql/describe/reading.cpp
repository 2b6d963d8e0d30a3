// Reading a schema from SDL and from introspection.
#include "described.hpp"
#include "schema/introspection.hpp"

namespace sheaf::test::graphql {
namespace {

using sheaf::graphql::read_schema_file;
using sheaf::graphql::read_sdl;

std::string syntax_error(std::string_view text) {
    try {
        read_sdl(text);
    } catch (const Error& error) {
        CHECK(error.code() == ErrorCode::bad_request);
        return error.what();
    }
    return "no error";
}

constexpr std::string_view whole_grammar =
    "\xEF\xBB\xBF# A comment\r\n"
    R"sdl(
    extend type Root { late: Int }
    "The roots" schema @link(url: "a\"b\\", import: ["@key", {as: -1.5e+3}]) { query: Root }
    directive @key("Why" fields: String! = "id") repeatable on | OBJECT | INTERFACE
    """ A block with \""" and "quotes" and type Nothing { """
    type Root implements & Named & Node @key(fields: "id") {
      "An ID" id: ID!,
      type(input: [[Int!]]! = [[1]], on: Filter = null, old: Int @deprecated): [Thing!]
      gone: AWSDateTime @deprecated(reason: """Use `id`""")
    }
    interface Node { id: ID! }
    interface Named implements Node { id: ID! }
    union Thing = | Root
    extend union Thing = Mutation
    enum Colour { "Warm" RED GREEN @deprecated }
    extend enum Colour { BLUE }
    input Filter @oneOf { colour: Colour! = RED }
    scalar Date @specifiedBy(url: "x")
    type Mutation)sdl";

}  // namespace

TEST_CASE("SDL gives types, fields, defaults and members") {
    const auto schema = read_sdl(whole_grammar);
    CHECK(schema.query == "Root");
    CHECK(schema.mutation.empty());
    CHECK(schema.type("Nothing") == nullptr);
    const auto& root = *schema.type("Root");
    CHECK(root.fields.size() == 4);
    CHECK(root.field("gone")->is_deprecated);
    const auto& field = *root.field("type");
    CHECK(field.type.name() == "Thing");
    CHECK(field.argument("input")->type.text == "[[Int!]]!");
    CHECK_FALSE(field.has_required_argument());
    CHECK(field.argument("on")->defaults_to_null);
    CHECK(field.argument("old") == nullptr);
    CHECK(schema.type("Node")->possible_types == std::vector<std::string>{"Root"});
    CHECK(schema.type("Thing")->possible_types == std::vector<std::string>{"Root", "Mutation"});
    CHECK(schema.type("Colour")->enum_values == std::vector<std::string>{"RED", "BLUE"});
    CHECK(schema.type("Filter")->input_field("colour")->has_default);
    CHECK(schema.type("AWSDateTime")->is_leaf());
}

TEST_CASE("the roots have their usual names unless the schema names them") {
    const auto schema = read_sdl("extend schema @link type Query {a: Int} type Mutation {b: Int}");
    CHECK(schema.query == "Query");
    CHECK(schema.mutation == "Mutation");
}

TEST_CASE("bad SDL is refused with its line and column") {
    CHECK(syntax_error("type A {\r\n  b Int\r\n}") == "line 2, column 5: expected \":\"");
    CHECK(syntax_error("type A {\r\"\xC3\xA9\" b: %}") ==
          "line 2, column 8: a schema cannot have this character");
    CHECK(says(syntax_error("type A { b: Int"), "ends inside a definition"));
    CHECK(says(syntax_error("\"open\ntype A \""), "line 1, column 1: this string has no end"));
    CHECK(says(syntax_error("type A { b(c: Int = 1x): Int }"), "cannot start with a digit"));
    CHECK(says(syntax_error("type A { b(c: Int = ): Int }"), "expected a value"));
    CHECK(says(syntax_error("type A input A"), "already another kind"));
    CHECK(says(syntax_error("type A query { a }"), "expected a definition"));
    const std::string deep(100'000, '[');
    CHECK(says(syntax_error("type A { b: " + deep), "nested too deeply"));
    CHECK(says(syntax_error("type A @d(e: " + deep), "nested too deeply"));
}

TEST_CASE("SDL that is cut anywhere is read or refused") {
    for (std::size_t size = 0; size < whole_grammar.size(); ++size) {
        CHECK_FALSE(syntax_error(std::string(whole_grammar.substr(0, size))).empty());
    }
}

TEST_CASE("a file holds SDL, introspection, or something else") {
    const std::string schema = R"({"queryType": {"name": "Q"}, "mutationType": null, "types": [
      {"kind": "OBJECT", "name": "Q", "fields": [
        {"name": "a b", "type": {"kind": "SCALAR", "name": "Int"}},
        {"name": "all", "isDeprecated": true,
         "args": [{"name": "n", "defaultValue": "1",
                   "type": {"kind": "NON_NULL", "ofType": {"kind": "SCALAR", "name": "Int"}}}],
         "type": {"kind": "LIST", "ofType": {"kind": "UNION", "name": "U"}}}]},
      {"kind": "UNION", "name": "U", "possibleTypes": [{"name": "Q"}]}]})";
    for (const auto& text :
         {R"({"__schema":)" + schema + "}", R"({"data":{"__schema":)" + schema + "}}"}) {
        const auto read = read_schema_file(text, true);
        REQUIRE(read);
        CHECK(read->mutation.empty());
        REQUIRE(read->type(read->query)->fields.size() == 1);
        const auto& field = read->type("Q")->fields[0];
        CHECK(field.type.text == "[U]");
        CHECK(field.is_deprecated);
        CHECK(field.arguments[0].type.text == "Int!");
        CHECK_FALSE(field.has_required_argument());
        CHECK(read->type("U")->is_abstract());
    }
    CHECK(read_schema_file(whole_grammar, false));
    CHECK_THROWS_AS(read_schema_file("type A { b }", false), Error);
    CHECK_FALSE(read_schema_file(R"({"openapi": "3.1.0"})", true));
    for (const auto* text : {"", "openapi: 3.1.0", "type: object", "SQLite format 3", "{ a }"}) {
        CHECK_FALSE(read_schema_file(text, false));
    }
    CHECK(Json(sheaf::graphql::introspection_request())["query"].string().starts_with("{__schema"));
}

}  // namespace sheaf::test::graphql
