// Schemas in the styles that people write by hand.
#include "described.hpp"

namespace sheaf::test::graphql {

TEST_CASE("flat arguments, embedded objects and lists by a field") {
    const Described d(R"(
      type Ticket { id: Int! title: String! ownerId: ID old: Int @deprecated text(lang: ID!): String
        owner: User place: Place }
      type User { id: ID! }  type Place { city: String }  input PlaceInput { city: String }
      type Query { ticket(id: Int!): Ticket openTickets: [Ticket!]!
        ticketsOfOwner(owner: ID!): [Ticket!]! ticketsByTitles(titles: [String!]!): [Ticket!]! }
      type Mutation { openTicket(title: String!, ownerId: ID, place: PlaceInput): Ticket!
        editTicket(ticketId: Int!, title: String): Ticket removeTicket(id: Int!): Boolean })");
    CHECK(d.collections() == "{tickets:{}}");
    CHECK(d["tickets.selection"] == "id title ownerId place { city }");
    CHECK(d["tickets.create"] ==
          "{field:openTicket,arguments:{title:$fields.title,ownerId:$fields.ownerId,"
          "place:$fields.place}}");
    CHECK(d["tickets.update"] ==
          "{field:editTicket,arguments:{ticketId:$key,title:$fields.title}}");
    CHECK(d["tickets.remove"] == "{field:removeTicket,arguments:{id:$key}}");
    CHECK(d["tickets.list"].empty());
    CHECK(d["tickets.list_by.ownerId"] ==
          "{field:ticketsOfOwner,arguments:{owner:$eq.ownerId},whole:true}");
    CHECK(d["tickets.list_by.title.arguments"] == "{titles:$in.title}");
    CHECK(says(d.notes(), "only some of the records: openTickets."));
}

TEST_CASE("collections of one type are told apart by their names") {
    const Described d(R"(
      type Item { id: ID! n: Int }
      type Query { alpha(id: ID!): Item beta(id: ID!): Item betas: [Item] }
      type Mutation { deleteAlpha(id: ID!): Boolean deleteItem(id: ID!): Boolean })");
    CHECK(d.collections() == "{alphas:{},betas:{}}");
    CHECK(d["alphas.remove.field"] == "deleteAlpha");
    CHECK(d["alphas.list"].empty());
    CHECK(d["betas.remove"].empty());
}

TEST_CASE("a collection may have another name than its type") {
    const Described d(R"(
      type User { id: ID! name: String }  type Query { person(id: ID!): User people: [User] }
      type Mutation { createUser(name: String): User })");
    CHECK(d.collections() == "{people:{}}");
    CHECK(d["people.list"] == "{field:people,whole:true}");
    CHECK(d["people.create.field"] == "createUser");
}

TEST_CASE("Strawberry's unions, with and without declared types") {
    constexpr auto sdl = R"(
      type Fruit { id: ID! name: String }  type Query { fruit(pk: ID!): Fruit }
      type Made { fruit: Fruit! }  type NameError { message: String! }
      union Result = Made | NameError  type Gone { success: Boolean! message: String }
      input New { name: String }
      type Mutation { createFruit(data: New!): Result! deleteFruit(id: ID!): Gone })";
    CHECK(Described(sdl)["fruits.create"] ==
          "{field:createFruit,arguments:{data:$fields},result:fruit}");
    const Described d(sdl, true);
    CHECK(d["fruits.find"] == "{field:fruit,arguments:{pk:$key},types:{pk:ID!}}");
    CHECK(d["fruits.create"] ==
          "{field:createFruit,arguments:{data:$fields},types:{data:New!},member:Made,result:fruit,"
          "non_null:true,error_fields:... on NameError { errorType: __typename message }}");
    CHECK(d["fruits.remove"] ==
          "{field:deleteFruit,arguments:{id:$key},types:{id:ID!},selection:__typename,"
          "non_null:false,error_fields:success message}");
}

TEST_CASE("Shopify puts the noun first") {
    const Described d(R"(
      type Product { id: ID! title: String }  type Query { product(id: ID!): Product }
      input Update { id: ID title: String }  input Delete { id: ID! }  type Shop { id: ID! }
      type UserError { field: [String!] message: String! }
      type Saved { product: Product shop: Shop! userErrors: [UserError!]! }
      type Deleted { deletedProductId: ID shop: Shop! userErrors: [UserError!]! }
      type Mutation { productUpdate(product: Update): Saved productDelete(input: Delete!): Deleted
        productDuplicate(productId: ID!, title: String): Saved })");
    CHECK(d["products.update"] == "{field:productUpdate,arguments:{product:$item},result:product}");
    CHECK(d["products.remove"] ==
          "{field:productDelete,arguments:{input:{id:$key}},result:deletedProductId}");
    CHECK(says(d.notes(), "productDuplicate"));
}

TEST_CASE("GitHub's records lie under parents, and are found through node") {
    const Described d(R"(
      interface Node { id: ID! }
      type Query { node(id: ID!): Node nodes(ids: [ID!]!): [Node]! user(login: String!): User
        repository(owner: String!, name: String!): Repository }
      type User implements Node { id: ID! issues(first: Int, after: String): Issues! }
      type Repository implements Node { id: ID! issue(number: Int!): Issue
        issues(first: Int, after: String, orderBy: Order): Issues! }
      type Issue implements Node { id: ID! number: Int! title: String! author: User! }
      type Event implements Node { id: ID! }
      type Issues { nodes: [Issue] pageInfo: PageInfo! }
      type PageInfo { hasNextPage: Boolean! endCursor: String }
      input Order { field: By! direction: Way! }  enum By { NUMBER TITLE }  enum Way { ASC DESC }
      input Create { repositoryId: ID! title: String! }  input Key { issueId: ID! }
      type Payload { issue: Issue }  type Deleted { repository: Repository }
      type Mutation { createIssue(input: Create!): Payload closeIssue(input: Key!): Payload
        deleteIssue(input: Key!): Deleted })");
    CHECK(d.collections() == "{issues:{},repositories:{},users:{}}");
    CHECK(d["issues.fetch"] == "{field:nodes,arguments:{ids:$keys},member:Issue,max_items:100}");
    CHECK(d["issues.remove"] == "{field:deleteIssue,arguments:{input:{issueId:$key}}}");
    CHECK(
        d["issues.list"].starts_with("{parents:[{field:repository,arguments:{owner:$params.owner,"
                                     "name:$params.name}}],field:issues"));
    CHECK(d["issues.list.order.number.ascending"] == "{field:NUMBER,direction:ASC}");
}

TEST_CASE("a parent's key serves list_by, and a parent without a key is only a namespace") {
    const Described d(R"(
      type Query { author(id: ID!): Author store: Store }  type Store { shelves: [Shelf] }
      type Author { id: ID! books: [Book!]! }  type Book { id: ID! authorId: ID! }
      type Shelf { id: ID! })");
    CHECK(d["books.list"].empty());
    CHECK(d["books.list_by.authorId"] ==
          "{parents:[{field:author,arguments:{id:$eq.authorId}}],field:books,whole:true}");
    CHECK(d["books.fields"] == "{authorId:string}");
    CHECK(d["shelves.list"] == "{parents:[{field:store}],field:shelves,whole:true}");
}

TEST_CASE("a schema without records gives no collection") {
    CHECK(Described("scalar A").collections() == "{}");
    const Described d(
        "type Query { version: String _: Query a: A } type A { a: A } type _ { id: ID }");
    CHECK(d.collections() == "{}");
    CHECK(says(d.notes(), "version"));
}

}  // namespace sheaf::test::graphql
