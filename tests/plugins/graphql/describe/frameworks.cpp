// The conventions of drizzle-graphql, graphene-django and strawberry-django.
#include "described.hpp"

namespace sheaf::test::graphql {
namespace {

Described relay_tags(const std::string& arguments) {
    return Described(R"(
      interface Node { id: ID! }  type Tag implements Node { id: ID! label: String }
      input IDBaseLookup { exact: ID inList: [ID!] }
      type PageInfo { hasNextPage: Boolean! endCursor: String }
      type Tags { nodes: [Tag] pageInfo: PageInfo! }
      type Query { tag(id: ID!): Tag tags(first: Int, after: String, )" +
                     arguments);
}

Described serialized(const std::string& key, const std::string& name) {
    return Described(R"(
      type ErrorType { field: String! messages: [String!]! }  type ShelfType { id: ID! }
      type ProductType { id: ID! name: String! price: Decimal shelf: ShelfType }  scalar Decimal
      type ProductPayload { id: Int name: String price: Decimal shelf: String errors: [ErrorType] }
      type Query { product(id: ID!): ProductType }
      type Mutation { createProduct(input: In!): ProductPayload
                      updateProduct(input: In!): ProductPayload }
      input In { price: Decimal shelf: String clientMutationId: String id: )" +
                     key + " name: " + name + "}");
}

Described shelved(const std::string& fields, const std::string& inputs) {
    return Described(R"(
      type Shelf { id: ID! }  input Set { set: ID }  input Ref { id: ID }
      type Query { book(id: ID!): Book }  type Mutation { createBook(data: In!): Book }
      type Book { id: ID! title: String )" +
                     fields + "} input In { title: String " + inputs + "}");
}

}  // namespace

TEST_CASE("Django's filters are not given global ids") {
    for (const auto* arguments :
         {"id: ID, id_In: [ID], label: String): Tags }",
          "filters: F): Tags } input F { id: IDBaseLookup label: String DISTINCT: Boolean }"}) {
        const auto d = relay_tags(arguments);
        CHECK(d["tags.find"] == "{field:tag,arguments:{id:$key}}");
        CHECK(d["tags.fetch"].empty());
        CHECK(says(d["tags.list"], "$eq.label"));
        CHECK(!says(d["tags.list"], ".id"));
        CHECK(says(d.comment("tags.selection"), "global id"));
    }
    CHECK(says(relay_tags("ids: [ID]): Tags }")["tags.fetch"], "$keys"));
}

TEST_CASE("drizzle's results, lists of keys and orders") {
    const Described d(R"(
      type BooksSelectItem { id: Int! pages: Int }  type BooksItem { id: Int! pages: Int }
      input Ints { eq: Int inArray: [Int!] }  input Where { id: Ints }
      input Values { id: Int pages: Int }  input By { id: InnerOrder pages: InnerOrder }
      input InnerOrder { direction: OrderDirection! priority: Int! }
      enum OrderDirection { asc desc }
      type Query { books(offset: Int, limit: Int, orderBy: By, where: Where): [BooksSelectItem!]!
                   booksSingle(where: Where): BooksSelectItem }
      type Mutation { insertIntoBooks(values: [Values!]!): [BooksItem!]!
                      insertIntoBooksSingle(values: Values!): BooksItem
                      updateBooks(set: Values!, where: Where): [BooksItem!]!
                      deleteFromBooks(where: Where): [BooksItem!]! })");
    CHECK(d["books.create"] == "{field:insertIntoBooksSingle,arguments:{values:$item}}");
    CHECK(d["books.create_many"] == "{field:insertIntoBooks,arguments:{values:$items}}");
    CHECK(d["books.update"] == "{field:updateBooks,arguments:{where:{id:{eq:$key}},set:$fields}}");
    CHECK(says(d["books.fetch"], "{id:{inArray:$keys}}"));
    CHECK(d["books.remove_many"] ==
          "{field:deleteFromBooks,arguments:{where:{id:{inArray:$keys}}},selection:id}");
    CHECK(d["books.list.order.pages.descending"] ==
          "{pages:{direction:desc,priority:1},id:{direction:asc,priority:0}}");
    CHECK(d.doubt("books.list.order.pages.ascending").empty());
    CHECK(says(d.comment(), "on_mutation_error"));
}

TEST_CASE("a result that lacks a field, or is another record, is read back") {
    for (const std::string result : {"TodoPart", "TodoList"}) {
        const Described d(R"(
          type Todo { id: ID! title: String }  type TodoPart { id: ID! }
          type TodoList { id: ID! title: String }
          type Query { todo(id: ID!): Todo todoList(id: ID!): TodoList }
          type Mutation { updateTodo(id: ID!, title: String): )" +
                          result + "}");
        CHECK(d["todos.update.read_back"] == "true");
        CHECK(d.comment().empty());
    }
}

TEST_CASE("a serializer returns the record, saves a patch and may overwrite") {
    const auto d = serialized("Int", "String");
    CHECK(d["products.key_type"] == "integer");
    CHECK(d["products.create"] == "{field:createProduct,arguments:{input:$fields}}");
    CHECK(d["products.update"] == "{field:updateProduct,arguments:{input:$item}}");
    CHECK(says(d.comment("products.create"), "overwrite"));
    CHECK(d["products.selection"] == "id name price");
    CHECK(says(d.comment("products.selection"), "related record: shelf"));
    CHECK(says(d.comment("products.selection"), "sorts price as text"));
    CHECK(says(d.comment("products.selection"), "than reads do: id."));

    const auto strict = serialized("Int!", "String!");
    CHECK(says(strict.comment("products.create"), "model_operations"));
    CHECK(says(strict.doubt("products.update"), "requires name"));
}

TEST_CASE("a to-one relation is selected by its key") {
    const auto selection = [](const std::string& fields) {
        return shelved(fields, "")["books.selection"];
    };
    CHECK(selection("shelf: Shelf all: [Shelf] at(n: Int!): Shelf") == "id title shelf { id }");
    CHECK(selection("shelf: Shelf shelfId: ID") == "id title shelfId");
    CHECK(selection("a: Shelf b: Shelf c: Shelf! d: Shelf e: Shelf f: Shelf g: Shelf") ==
          "id title c { id }");

    const auto comment = [](const std::string& inputs) {
        return shelved("shelf: Shelf", inputs).comment("books.selection");
    };
    CHECK(says(comment("shelf: Set"), "shelf: {set: KEY}"));
    CHECK(says(comment("shelfId: ID"), "shelfId: KEY"));
    CHECK(says(comment(""), "do not take shelf"));
    CHECK(comment("shelf: Ref").empty());
}

TEST_CASE("a list's unused filter and order are named") {
    const Described d(R"(type Todo { id: ID! }  scalar JSON
      type Query { todos(where: JSON, sort: String): [Todo] })");
    CHECK(says(d.comment("todos.list"), "Not used: where, sort."));
}

}  // namespace sheaf::test::graphql
