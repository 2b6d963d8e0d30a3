// Finds by key, and how many requests they take.
#include "examples.hpp"

namespace sheaf::test::graphql {
namespace {

using Finds = std::vector<Future<std::optional<Item>>>;

/// One tick that finds the keys below `count` in each of `collections`, and checks them all.
void find_all(const Store& store, const std::vector<Collection>& collections, int count) {
    Finds finds;
    auto tick = store.tick();
    for (const auto& collection : collections) {
        for (int n = 0; n < count; ++n) {
            finds.push_back(collection.find_first(numbered_key(n)));
        }
    }
    tick.end();
    int right = 0;
    for (std::size_t index = 0; index < finds.size(); ++index) {
        right += finds[index].get().value()["n"].integer() == static_cast<int>(index) % count;
    }
    CHECK(right == finds.size());
}

}  // namespace

TEST_CASE_TEMPLATE("500 finds over two collections are one request", Api, Yoga, Postgraphile) {
    Api api;
    fill(api.alphas, 250);
    fill(api.betas, 250);
    api.requests();
    find_all(api.store, {api.alphas, api.betas}, 250);
    CHECK(api.requests() == 1);
}

TEST_CASE_TEMPLATE("unlinked finds and writes share a request", Api, Yoga, Postgraphile) {
    Unlinked<Api> api;
    fill(api.alphas, 3);
    api.requests();
    auto tick = api.store.tick();
    const auto found = api.alphas.find_first("k000");
    const auto absent = api.alphas.find_first("none");
    const auto changed = api.alphas.update("k001", R"({"n":7})");
    const auto removed = api.alphas.remove("k002");
    const auto made = api.betas.create(R"({"id":"b"})");
    tick.end();
    CHECK(text(found.get()) == R"({"id":"k000","n":0,"tag":"even"})");
    CHECK(text(absent.get()) == "nothing");
    CHECK(changed.get().text() == R"({"id":"k001","n":7,"tag":"odd"})");
    CHECK(outcomes(removed, made) == "ok ok ");
    CHECK(api.requests() == 1);
}

TEST_CASE("without arrays, finds and writes are one request each") {
    Unlinked<Yoga> api(
        {{"}/graphql", "}/closed/graphql"}, {"max_documents: 10", "max_documents: 1"}});
    auto tick = api.store.tick();
    const auto first = api.alphas.find_first("x");
    const auto made = api.alphas.create(R"({"id":"a"})");
    const auto second = api.alphas.find_first("y");
    const auto other = api.betas.create(R"({"id":"b"})");
    tick.end();
    CHECK(outcomes(first, made, second, other) == "ok ok ok ok ");
    CHECK(api.requests() == 2);
}

TEST_CASE_FIXTURE(Yoga, "a find and a write of one key never share a request") {
    auto tick = store.tick();
    const auto before = alphas.find_first("a");
    const auto made = alphas.create(R"({"id":"a"})");
    const auto after = alphas.find_first("a");
    tick.end();
    CHECK(!before.get());
    CHECK(after.get().value().text() == made.get().text());
    CHECK(requests() == 3);
}

TEST_CASE("a large tick is split under the limits") {
    SUBCASE("of fields and documents") {
        Yoga api(Edits{{"max_documents: 10", "max_documents: 4\n        max_fields: 10"}});
        fill(api.alphas, 100);
        api.requests();
        find_all(api.store, {api.alphas}, 100);
        CHECK(api.requests() == 3);
    }
    SUBCASE("that the server keeps to itself") {
        Yoga api({{"}/graphql", "}/closed/graphql"}, {"max_documents: 10", "max_documents: 1"}});
        fill(api.alphas, 90);
        CHECK(api.requests() == 3);  // The whole, and two halves.
        find_all(api.store, {api.alphas}, 90);
        CHECK(api.requests() == 3);
        find_all(api.store, {api.alphas}, 90);
        CHECK(api.requests() == 2);  // The size that worked is remembered.
    }
    SUBCASE("of arrays, where the options promise too much") {
        Yoga api(Edits{{"max_documents: 10", "max_documents: 20\n        max_fields: 1"}});
        fill(api.alphas, 12);
        CHECK(api.requests() == 3);
        find_all(api.store, {api.alphas}, 12);
    }
}

TEST_CASE_TEMPLATE("keys and values stay text", Api, Yoga, Postgraphile) {
    Unlinked<Api> api;
    const std::vector<std::string> keys{"a/b", "..",    "a&b=c",   "a,b", "\"){id}#", "a\nb",
                                        "\\",  "$v0_0", "$fields", "ä😀", " ",        "null"};
    std::vector<Future<Item>> made;
    Finds finds;
    auto tick = api.store.tick();
    for (const auto& key : keys) {
        made.push_back(
            api.alphas.create(R"({"id":)" + quote(key) + R"(,"tag":)" + quote(key) + "}"));
        finds.push_back(api.alphas.find_first(key));
    }
    tick.end();
    for (std::size_t index = 0; index < keys.size(); ++index) {
        CHECK(made[index].get()["id"].string() == keys[index]);
        CHECK(finds[index].get().value()["tag"].string() == keys[index]);
    }
    CHECK(api.requests() == 2);
}

TEST_CASE_FIXTURE(Yoga, "no value is part of a document's text") {
    alphas.create(R"({"id":"first-secret","tag":"second-secret"})").get();
    CHECK(alphas.find_all_by("tag", "second-secret").get().size() == 1);
    const auto documents = server.control("documents");
    CHECK_CONTAINS(documents, "mutation($v0_0:NewItem!){f0:createAlpha(input:$v0_0){id n tag}}");
    CHECK(documents.find("secret") == std::string::npos);
}

TEST_CASE_FIXTURE(Yoga, "an error reaches the find that its path names") {
    fill(alphas, 1);
    CHECK(outcome(alphas.create(R"({"id":"u","tag":"unreadable"})")) == "outcome_unknown");
    for (const auto* key : {"poison", "u"}) {
        requests();
        auto tick = store.tick();
        const auto good = alphas.find_first("k000");
        const auto bad = alphas.find_first(key);
        tick.end();
        CHECK(good.get());
        CHECK(outcome(bad) == "backend");
        CHECK_CONTAINS(message(bad), "(BROKEN)");
        CHECK(requests() == 1);
    }
}

TEST_CASE_FIXTURE(Yoga, "finds whose data a non-null error wiped out are asked again") {
    fill(alphas, 1);
    fill(betas, 1);
    auto tick = store.tick();
    const auto alpha = alphas.find_first("k000");
    const auto bad = betas.find_first("poison");
    const auto beta = betas.find_first("k000");
    Finds absent;
    for (int n = 1; n <= 64; ++n) {
        absent.push_back(betas.find_first(numbered_key(n)));
    }
    requests();
    tick.end();
    CHECK(alpha.get());
    CHECK(beta.get());
    CHECK_CONTAINS(message(bad), "this row is poisoned");
    for (const auto& find : absent) {
        CHECK(!find.get());
    }
    // Each reply names one missing key, so asking again for all the rest would take 65 requests.
    CHECK(requests() < 20);
}

TEST_CASE_FIXTURE(Yoga, "keys compare by their text, whatever the server's type") {
    tickets.create(R"({"title":"first"})").get();
    CHECK(alphas.create(R"({"id":7})").get()["id"].text() == R"("7")");
    requests();
    auto tick = store.tick();
    const auto as_text = tickets.find_first("1");
    const auto as_integer = alphas.find_first(7);
    const auto padded = tickets.find_first("01");
    const auto word = tickets.update("one", R"({"votes":1})");
    const auto huge = tickets.find_first(std::int64_t{1} << 40);
    tick.end();
    CHECK(as_text.get());
    CHECK(as_integer.get());
    CHECK(!padded.get());
    CHECK(outcomes(word, huge) == "not_found bad_request ");
    CHECK(requests() == 2);
}

TEST_CASE("a find through a list is matched by key") {
    const std::string find = "{field: alpha, arguments: {id: $key}, types: {id: ID!}}";
    Yoga api(
        Edits{{find, "{field: alphas, arguments: {filter: {ids: [$key], tag: $params.tag}}}"}});
    fill(api.alphas, 2);
    CHECK(api.alphas.find_first("k001").get().value()["n"].integer() == 1);
    CHECK(!api.alphas.find_first("none").get());
    CHECK(api.alphas.find_first("k001", {.params = R"({"tag":"odd"})"}).get());
    CHECK(!api.alphas.find_first("k001", {.params = R"({"tag":"even"})"}).get());

    // Other rows prove nothing about this key.
    const Yoga unfiltered(Edits{{find, "{field: alphas, arguments: {above: $key}}"}});
    fill(unfiltered.alphas, 2);
    CHECK_CONTAINS(message(unfiltered.alphas.find_first("k000")), "gave another record");
}

TEST_CASE("a fetch that takes other keys than the records have gives no false \"nothing\"") {
    const std::string find = "find: {field: alpha, arguments: {id: $key}, types: {id: ID!}}";
    const std::string fetch = "fetch: {field: alphas, arguments: {filter: {ids: $keys, tag: x}}}";
    const Yoga api(Edits{{find, find + "\n          " + fetch}});
    fill(api.alphas, 3);
    find_all(api.store, {api.alphas}, 3);

    const Yoga without_find({{find, fetch}, {"limit: 25", "limit: $limit"}});
    fill(without_find.alphas, 3);
    CHECK_CONTAINS(message(without_find.alphas.find_first("k001")),
                   "/alphas/fetch does not find a record that is there");
}

TEST_CASE("groups with their own headers have their own requests") {
    Yoga api(
        Edits{{"      limits:", "      groups: {blue: {headers: {X-Tenant: b}}}\n      limits:"}});
    auto tick = api.store.tick();
    const auto plain = api.alphas.find_first("a");
    const auto blue = api.alphas.find_first("a", {.group = "blue"});
    tick.end();
    CHECK(outcomes(plain, blue) == "ok ok ");
    CHECK(api.requests() == 2);
    CHECK_CONTAINS(api.server.control("documents"), R"("tenant":"b")");
    CHECK_CONTAINS(api.server.control("documents"), R"("tenant":null)");
}

}  // namespace sheaf::test::graphql
