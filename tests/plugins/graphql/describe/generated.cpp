// Schemas in the styles of products that generate them from a database.
#include "described.hpp"

namespace sheaf::test::graphql {

TEST_CASE("Hasura") {
    const Described d(R"(
      schema { query: query_root mutation: mutation_root }
      type order_line { id: uuid! qty: Int }
      type query_root {
        order_line(where: exp, order_by: [by!], limit: Int, offset: Int): [order_line!]!
        order_line_by_pk(id: uuid!): order_line }
      type mutation_root {
        insert_order_line(objects: [row!]!, on_conflict: conflict): response
        insert_order_line_one(object: row!, on_conflict: conflict): order_line
        update_order_line(_inc: inc, _set: row, where: exp!): response
        update_order_line_by_pk(_inc: inc, _set: row, pk_columns: pk!): order_line
        update_order_line_many(updates: [updates!]!): [response]
        delete_order_line(where: exp!): response
        delete_order_line_by_pk(id: uuid!): order_line }
      type response { affected_rows: Int! returning: [order_line!]! }
      input row { id: uuid qty: Int }  input inc { qty: Int }  input pk { id: uuid! }
      input conflict { where: exp }  input updates { _inc: inc _set: row where: exp! }
      input exp { _and: [exp!] id: uuids qty: ints }
      input uuids { _eq: uuid _in: [uuid!] _gt: uuid }  input ints { _neq: Int _gte: Int }
      input by { id: order_by qty: order_by }
      enum order_by { asc asc_nulls_first desc desc_nulls_last })");
    CHECK(d.collections() == "{order_lines:{}}");
    CHECK(d["order_lines.find"] == "{field:order_line_by_pk,arguments:{id:$key}}");
    CHECK(d["order_lines.fetch.arguments"] == "{where:{id:{_in:$keys}},limit:$limit}");
    CHECK(d["order_lines.create"] == "{field:insert_order_line_one,arguments:{object:$item}}");
    CHECK(d["order_lines.create_many"] ==
          "{field:insert_order_line,arguments:{objects:$items},result:returning}");
    CHECK(d["order_lines.update.arguments"] == "{pk_columns:{id:$key},_set:$fields}");
    CHECK(d["order_lines.update_many.item"] == "{where:{id:{_eq:$key}},_set:$fields}");
    CHECK(d["order_lines.upsert"].empty());
    CHECK(d["order_lines.remove.field"] == "delete_order_line_by_pk");
    CHECK(d["order_lines.remove_many"] ==
          "{field:delete_order_line,arguments:{where:{id:{_in:$keys}}},result:returning,"
          "selection:id}");
    CHECK(d["order_lines.list.arguments"] ==
          "{where:{id:{_eq:$eq.id,_in:$in.id},qty:{_gte:$gte.qty}},order_by:[$order,{id:asc}],"
          "limit:$limit,offset:$offset}");
    CHECK(d["order_lines.list.order"] ==
          "{qty:{ascending:{qty:asc_nulls_first},descending:{qty:desc_nulls_last}}}");
    CHECK(d["order_lines.fields"] == "{qty:integer}");
}

TEST_CASE("PostGraphile, with a key that is not id") {
    const Described d(R"(
      interface Node { nodeId: ID! }
      type Country implements Node { nodeId: ID! code: String! people: Int }
      type Query { query: Query! node(nodeId: ID!): Node country(nodeId: ID!): Country
        countryByCode(code: String!): Country
        allCountries(first: Int, offset: Int, after: Cursor, orderBy: [By!] = [NATURAL],
                     condition: Row): Connection }
      type Connection { nodes: [Country]! pageInfo: PageInfo! totalCount: Int! }
      type PageInfo { hasNextPage: Boolean! endCursor: Cursor }
      enum By { NATURAL PEOPLE_ASC PEOPLE_DESC CODE_ASC CODE_DESC }
      input Row { code: String people: Int }
      type Mutation { createCountry(input: Create!): Payload
        updateCountry(input: UpdateByNode!): Payload updateCountryByCode(input: Update!): Payload }
      input Create { clientMutationId: String country: Row! }
      input UpdateByNode { nodeId: ID! countryPatch: Row! }
      input Update { clientMutationId: String countryPatch: Row! code: String! }
      type Payload { clientMutationId: String country: Country query: Query })");
    CHECK(d.collections() == "{countries:{key:code}}");
    CHECK(d["countries.selection"] == "code people");
    CHECK(d["countries.find.field"] == "countryByCode");
    CHECK(d["countries.create.arguments"] == "{input:{country:$item}}");
    CHECK(d["countries.update"] ==
          "{field:updateCountryByCode,arguments:{input:{code:$key,countryPatch:$fields}},"
          "result:country}");
    CHECK(d["countries.list.arguments.after"] == "$cursor");
    CHECK(d["countries.list.order.people.ascending"] == "PEOPLE_ASC");
    CHECK(d["countries.list.order.code"].empty());
}

TEST_CASE("Keystone and Prisma") {
    const Described d(R"(
      type Post { id: ID! title: String votes: Int }
      type Query { post(where: Unique!): Post postsCount: Int
        posts(where: Where! = {}, orderBy: [By!]! = [], take: Int, skip: Int! = 0): [Post!] }
      input Unique { id: ID }  input Where { id: Ids }  input Ids { equals: ID in: [ID!] }
      input By { id: Way votes: Sort }  enum Way { asc desc }
      input Sort { sort: Way! nulls: Nulls }  enum Nulls { first last }
      input Data { title: String votes: Int }  input Args { where: Unique! data: Data! }
      input Operations { title: SetText votes: SetInt }
      input SetText { set: String }  input SetInt { set: Int increment: Int }
      type Mutation { createPosts(data: [Data!]!): [Post] updatePosts(data: [Args!]!): [Post]
        updateOnePost(where: Unique!, data: Operations!): Post
        deletePost(where: Unique!): Post  deletePosts(where: [Unique!]!): [Post] })");
    CHECK(d["posts.find"] == "{field:post,arguments:{where:{id:$key}}}");
    CHECK(d["posts.create_many"] == "{field:createPosts,arguments:{data:$items},item:$fields}");
    CHECK(d["posts.update"] ==
          "{field:updateOnePost,arguments:{where:{id:$key},data:{title:{set:$fields.title},"
          "votes:{set:$fields.votes}}}}");
    CHECK(d["posts.update_many"] ==
          "{field:updatePosts,arguments:{data:$items},item:{where:{id:$key},data:$fields}}");
    CHECK(d["posts.remove"] == "{field:deletePost,arguments:{where:{id:$key}},selection:id}");
    CHECK(d["posts.remove_many"].empty());
    CHECK(d["posts.list.order.votes.ascending"] == "{votes:{sort:asc,nulls:first}}");
}

TEST_CASE("pg_graphql") {
    const Described d(R"(
      type Blog { nodeId: ID! id: Int! name: String! }
      type Query { blogCollection(first: Int, after: Cursor, filter: Filter): Connection }
      type Connection { edges: [Edge!]! pageInfo: PageInfo! }  type Edge { node: Blog! }
      type PageInfo { hasNextPage: Boolean! endCursor: String }
      input Filter { id: Ints }  input Ints { eq: Int in: [Int!] is: FilterIs }
      enum FilterIs { NULL NOT_NULL }  input Row { name: String }
      type Response { affectedCount: Int! records: [Blog!]! }
      type Mutation { insertIntoBlogCollection(objects: [Row!]!): Response
        updateBlogCollection(set: Row!, filter: Filter, atMost: Int! = 1): Response!
        deleteFromBlogCollection(filter: Filter, atMost: Int! = 1): Response! })");
    CHECK(d["blogs.key_type"] == "integer");
    CHECK(d["blogs.find.arguments.filter"] == "{id:{eq:$key}}");
    CHECK(d["blogs.fetch.max_items"] == "100");
    CHECK(d["blogs.create_many.result"] == "records");
    CHECK(d["blogs.update"] ==
          "{field:updateBlogCollection,arguments:{filter:{id:{eq:$key}},set:$fields},"
          "result:records}");
    CHECK(d["blogs.remove_many.arguments"] == "{filter:{id:{in:$keys}},atMost:1000}");
}

TEST_CASE("Directus") {
    const Described d(R"(
      type articles { id: ID! votes: Int tags_func: counts }  type counts { count: Int }
      type Query { articles_by_id(id: ID!, version: String): articles
        articles(filter: filter, sort: [String], limit: Int, offset: Int, page: Int): [articles!]! }
      input filter { id: number_filter_operators }  input row { id: ID votes: Int }
      input number_filter_operators { _in: [GraphQLStringOrFloat] }
      type delete_one { id: ID! }  type delete_many { ids: [ID]! }
      type Mutation {
        create_articles_items(filter: filter, sort: [String], data: [row!]): [articles!]!
        update_articles_items(filter: filter, ids: [ID]!, data: row!): [articles!]!
        update_articles_batch(filter: filter, data: [row!]): [articles!]!
        update_articles_item(id: ID!, data: row!): articles
        delete_articles_items(ids: [ID]!): delete_many
        delete_articles_item(id: ID!): delete_one })");
    CHECK(d["articles.selection"] == "id votes");
    CHECK(d["articles.create_many"] == "{field:create_articles_items,arguments:{data:$items}}");
    CHECK(d["articles.update"] == "{field:update_articles_item,arguments:{id:$key,data:$fields}}");
    CHECK(d["articles.update_many"] == "{field:update_articles_batch,arguments:{data:$items}}");
    CHECK(d["articles.remove_many.result"] == "ids");
    CHECK(d["articles.list.arguments.sort"] == "[$order,id]");
    CHECK(d["articles.list.order.votes"] == "{ascending:votes,descending:-votes}");
}

TEST_CASE("Strapi") {
    const Described d(R"(
      type Category { documentId: ID! rank: Int }
      type Query { category(documentId: ID!): Category
        categories(filters: Filters, pagination: PaginationArg = {}, sort: [String] = []):
          [Category]! }
      input PaginationArg { page: Int pageSize: Int start: Int limit: Int }
      input Filters { documentId: IDFilterInput }  input IDFilterInput { eqi: ID in: [ID] }
      input Data { rank: Int }  type Gone { documentId: ID! }
      type Mutation { updateCategory(documentId: ID!, data: Data!): Category
        deleteCategory(documentId: ID!): Gone })");
    CHECK(d.collections() == "{categories:{key:documentId}}");
    CHECK(d["categories.update.arguments"] == "{documentId:$key,data:$fields}");
    CHECK(d["categories.remove.result"] == "documentId");
    CHECK(d["categories.fetch.arguments.pagination"] == "{limit:$limit}");
    CHECK(d["categories.list.arguments"] ==
          "{filters:{documentId:{in:$in.documentId}},sort:[$order,documentId:asc],"
          "pagination:{limit:$limit,start:$offset}}");
}

TEST_CASE("AppSync") {
    const Described d(R"(
      type Todo @aws_iam { id: ID! name: String createdAt: AWSDateTime! }
      type Query { getTodo(id: ID!): Todo
        listTodos(filter: F, limit: Int, nextToken: String): Page }
      type Page { items: [Todo]! nextToken: String }  input F { id: Ids }  input Ids { eq: ID }
      input Update { id: ID! name: String }  input Delete { id: ID! }  input C { name: Ids }
      type Mutation { updateTodo(input: Update!, condition: C): Todo
        deleteTodo(input: Delete!, condition: C): Todo })");
    CHECK(d["todos.find.field"] == "getTodo");
    CHECK(d["todos.update"] == "{field:updateTodo,arguments:{input:$item}}");
    CHECK(d["todos.remove"] == "{field:deleteTodo,arguments:{input:{id:$key}},selection:id}");
    CHECK(d["todos.list"].empty());
    CHECK(says(d.notes(), "nextToken is not supported: listTodos."));
}

TEST_CASE("graphene-django's forms and global IDs") {
    const Described d(R"(
      interface Node { id: ID! }  type PetNode implements Node { id: ID! name: String age: Int }
      type Query { node(id: ID!): Node
        allPets(offset: Int, before: String, after: String, first: Int, id_In: [String],
                age_Gte: Int, name_Icontains: String, orderBy: String): Connection }
      type Connection { pageInfo: PageInfo! edges: [Edge]! }  type Edge { node: PetNode }
      type PageInfo { hasNextPage: Boolean! endCursor: String }
      input Form { name: String age: Int id: ID clientMutationId: String }
      type Payload { pet: PetNode errors: [ErrorType!]! }
      type ErrorType { field: String! messages: [String!]! }
      type Mutation { createPet(input: Form!): Payload updatePet(input: Form!): Payload })");
    CHECK(d.collections() == "{pets:{}}");
    CHECK(d["pets.find"] == "{field:node,arguments:{id:$key},member:PetNode}");
    // That filter takes the database's keys, which records do not show.
    CHECK(d["pets.fetch"].empty());
    CHECK(d["pets.create"] == "{field:createPet,arguments:{input:$fields},result:pet}");
    CHECK(says(d.doubt("pets.update"), "Django form"));
    CHECK(d["pets.list.arguments"] ==
          "{age_Gte:$gte.age,orderBy:$order,first:$limit,after:$cursor}");
    CHECK(d["pets.list.order.age"] == "{ascending:age,descending:-age}");
}

}  // namespace sheaf::test::graphql
