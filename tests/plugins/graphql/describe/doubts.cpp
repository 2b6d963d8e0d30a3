// What must not be mapped, or only as a suggestion.
#include "described.hpp"

namespace sheaf::test::graphql {
namespace {

Described todos_with(const std::string& mutations, const std::string& queries = {}) {
    return Described(R"(
      type Todo { id: ID! title: String votes: Int state: State }  enum State { OPEN DONE }
      type Cart { id: ID! }  input Patch { id: ID title: String votes: Int }
      input Loose { id: ID ids: [ID!] title: String }
      input By { votes: Way }  enum Way { ASC DESC }
      type Page { todos: [Todo] hasMore: Boolean }
      type Query { todo(id: ID!): Todo )" +
                     queries + "} type Mutation {" + mutations + "}");
}

}  // namespace

TEST_CASE("a mutation with another meaning is not mapped") {
    for (const std::string name : {"archiveTodo", "closeTodo", "deleteAllTodos", "deleteTodoItem",
                                   "deleteTodoList", "softDeleteTodo", "deleteTodosByOwner",
                                   "updateTodoTitle", "removeTodoFromCart", "deleteTodoe"}) {
        const auto d = todos_with(name + "(id: ID!, title: String): Todo");
        CHECK(d["todos"] ==
              "{selection:id title votes state,find:{field:todo,arguments:{id:$key}}}");
        CHECK(says(d.notes(), name));
    }
}

TEST_CASE("a delete is sure only if the key restricts it") {
    const auto loose = todos_with("deleteTodos(filter: Loose): Int");
    CHECK(says(loose.doubt("todos.remove"), "optional filter"));
    CHECK(says(loose.doubt("todos.remove_many"), "optional filter"));
    CHECK(todos_with("deleteTodos(title: String): Int")["todos.remove_many"].empty());
    CHECK(
        says(todos_with("removeTodo(id: ID!, cartId: ID!): Todo").doubt("todos.remove"), "cartId"));
    CHECK(says(todos_with("removeTodo(id: ID!): Cart").doubt("todos.remove"), "out of another"));
}

TEST_CASE("an update is sure only if it is a patch of one record") {
    const auto doubt = [](const std::string& field) {
        return todos_with(field).doubt("todos.update");
    };
    CHECK(says(doubt("updateTodo(id: ID!, title: String!, votes: Int): Todo"), "requires title"));
    CHECK(says(doubt("updateTodo(id: ID!, title: String, votes: Int = 0): Todo"),
               "default for votes"));
    CHECK(says(doubt("updateTodo(id: ID!, title: String = null): Todo"), "default for title"));
    CHECK(says(doubt("updateTodos(data: Patch!, where: By): [Todo]"), "other records"));
    CHECK(says(doubt("updateTodos(data: Patch!, where: Loose): [Todo]"), "other records"));
    CHECK(
        says(doubt("updateTodo(data: Patch!): Todo patchTodo(data: Patch!): Todo"), "as well as"));
    CHECK(doubt("updateTodo(id: ID!, title: String!): Todo").empty());
}

TEST_CASE("an upsert is sure only if it always has every field") {
    CHECK(todos_with("upsertTodo(input: Patch!): Todo")["todos.upsert"].starts_with('#'));
    CHECK(todos_with(
              "putTodo(id: ID!, title: String!, votes: Int!, state: State!): Todo")["todos.upsert"]
              .starts_with("{field:putTodo"));
}

TEST_CASE("a write that does not return its record is read back, if it has a key") {
    CHECK(todos_with("createTodo(input: Patch!): Boolean")["todos.create"] ==
          "{field:createTodo,arguments:{input:$item},read_back:true}");
    CHECK(says(todos_with("createTodo(title: String): ID").doubt("todos.create"), "read back"));
    CHECK(says(todos_with("submitTodo(input: Patch!): Todo").doubt("todos.create"), "takes a key"));
}

TEST_CASE("a list among a mutation's arguments may hold parts of one record") {
    CHECK(says(todos_with("createTodo(steps: [Patch!]!): Todo").doubt("todos.create_many"),
               "disagree"));
    CHECK(todos_with("createTodos(todos: [Patch!]!): Int")["todos.create_many"] ==
          "{field:createTodos,arguments:{todos:$items},read_back:true}");
}

TEST_CASE("a name that is only like a type's is about something else") {
    const Described d(R"(
      type ContentType { id: ID! }  type User { id: ID! }
      type Query { contentType(id: ID!): ContentType user(id: ID!): User postOwner(id: ID!): User }
      type Mutation { deleteContent(id: ID!): Boolean })");
    CHECK(d.collections() == "{contentTypes:{},users:{}}");
    CHECK(d["contentTypes.remove"].empty());
}

TEST_CASE("a list must reach every record") {
    for (const auto* query : {"todos(limit: Int): [Todo]", "todos(page: Int): [Todo]",
                              "todos(after: ID): [Todo]", "todos: Page", "doneTodos: [Todo]"}) {
        CHECK(todos_with("", query)["todos.list"].empty());
    }
    CHECK(says(todos_with("", "todos(state: State = OPEN): [Todo]").doubt("todos.list"), "state"));
}

TEST_CASE("an ascending order needs to know where nulls go") {
    const auto d = todos_with("", "todos(orderBy: By, minVotes: Int): [Todo]");
    CHECK(d["todos.list.order.votes.ascending"] == "#{votes:ASC}");
    CHECK(d["todos.list.order.votes.descending"] == "{votes:DESC}");
    // Whether a minimum includes its bound is not known.
    CHECK(d["todos.list.arguments.minVotes"] == "$gt.votes");
}

}  // namespace sheaf::test::graphql
