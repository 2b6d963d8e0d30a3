// The fields through which a mutation's payload reports failure.
#include "described.hpp"
#include "schema/payload.hpp"

namespace sheaf::test::graphql {
namespace {

/// The error fields of the type `P`.
std::string failure_of(const std::string& sdl, std::string_view result_field) {
    const auto schema =
        sheaf::graphql::read_sdl("type Todo {id: ID! code: Int ok: Boolean} " + sdl);
    const auto& type = *schema.type("P");
    const auto member = sheaf::graphql::result_member(schema, type, result_field);
    return sheaf::graphql::error_fields(schema, type, member, result_field);
}

}  // namespace

TEST_CASE("flags are selected, with the messages beside them") {
    CHECK(failure_of("type P {todo: Todo success: Boolean! message: String}", "todo") ==
          "success message");
    CHECK(failure_of("type P {todo: Todo message: String}", "todo").empty());
    CHECK(failure_of("type P {ok: Boolean errors: [String]}", "ok") == "errors");
    CHECK(failure_of("type P {todo: Todo ok(lang: String!): Boolean}", "todo").empty());
}

TEST_CASE("errors are known by their shape, under any name") {
    const std::string gripe = " type Gripe {field: [String] message: String! code: Int}";
    CHECK(failure_of("type P {todo: Todo gripes: [Gripe!]!}" + gripe, "todo") ==
          "gripes { field message code }");
    CHECK(failure_of("type P {todo: Todo warnings: [Gripe!]!}" + gripe, "todo").empty());
    CHECK(failure_of("type P {todo: Todo chat: [Line]} type Line {id: ID message: String}", "todo")
              .empty());
    CHECK(failure_of("type P {todo: Todo status: S} type S {code: Int message: String}", "todo")
              .empty());
    CHECK(failure_of("type P {todo: Todo why: [U]} union U = Gripe" + gripe, "todo") ==
          "why { __typename ... on Gripe { field message code } }");
    CHECK(failure_of("type P {todo: Todo errors: E} type E {title: [String]}", "todo") ==
          "errors { __typename }");
}

TEST_CASE("a record's own fields report nothing") {
    CHECK(failure_of("type P {id: ID! success: Boolean errors: [String]}", "").empty());
    CHECK(failure_of("union P = Todo", "").empty());
}

TEST_CASE("each error member of a union has a fragment") {
    CHECK(failure_of("union P = Todo | TodoNotFound | Refusal type TodoNotFound {id: ID!} "
                     "type Refusal {message: String! code: String!}",
                     "") ==
          "... on TodoNotFound { errorType: __typename } "
          "... on Refusal { errorType: __typename message e1_code: code }");
    CHECK(failure_of("union P = Made | AError type Made {todo: Todo ok: Boolean message: String} "
                     "type AError {message: String!}",
                     "todo") ==
          "... on Made { ok message } ... on AError { errorType: __typename e1_message: message }");
    CHECK(failure_of("union P = Todo | OperationInfo type OperationInfo {messages: [M!]!} "
                     "type M {kind: String message: String! field: String}",
                     "") ==
          "... on OperationInfo { errorType: __typename messages { message field } }");
}

TEST_CASE("errors with one interface share a fragment") {
    CHECK(failure_of("union P = Todo | A | B interface Error {message: String!} "
                     "type A implements Error {id: ID message: String!} "
                     "type B implements Error {message: String!}",
                     "") == "... on Error { errorType: __typename message }");
}

TEST_CASE("a result has a member only if exactly one fits") {
    const auto schema =
        sheaf::graphql::read_sdl("union P = A | B type A {id: ID a: Int} type B {id: ID}");
    CHECK(sheaf::graphql::result_member(schema, *schema.type("P"), "a") == "A");
    CHECK(sheaf::graphql::result_member(schema, *schema.type("P"), "id").empty());
}

}  // namespace sheaf::test::graphql
