// The server narrows a query down, and must never leave out what the host would select from JSON.
#include "frame/database.hpp"

#include <sheaf/plugin.hpp>

#include <random>

namespace sheaf::test::mongo {
namespace {

TEST_SUITE_BEGIN("mongo queries");

/// Random items in MongoDB, and the same ones in a store whose hook offers all of them each time.
struct Twins : Site {
    template <class T>
    T one_of(const std::vector<T>& choices) {
        return choices[random() % choices.size()];
    }

    void fill() {
        auto values = scalars;
        values.insert(values.end(), {"[1,2]", "[]", R"(["a"])", "[null]", R"({"b":1})",
                                     R"({"b":"a"})", R"([{"b":1}])"});
        // The host takes a date for an object, so here only the text inside it is asked for.
        const std::vector<std::string> dates{R"({"$date":"2024-01-01T00:00:00.000Z"})",
                                             R"({"$date":"2025-01-01T00:00:00.000Z"})", "[]", "1"};
        std::vector<std::string> given;
        given.reserve(keys.size());
        for (const auto& key : keys) {
            given.push_back(R"({"id":)" + key + R"(,"n":)" + std::to_string(random() % 9) +
                            (random() % 8 == 0 ? "" : R"(,"a":)" + one_of(values)) + R"(,"d":)" +
                            one_of(dates) + "}");
        }
        for (const auto& stored : todos.create_many(given).get()) {
            items.emplace_back(stored.value().text());
        }
    }

    Query random_query() {
        Query query;
        for (auto count = random() % 3; count > 0; --count) {
            const auto field = one_of(fields);
            const auto value = [&] { return one_of(field == "id" ? keys : scalars); };
            if (const auto compare = random() % 7; compare == 6) {
                query.where_in(field, {Json(value()), Json(value()), Json(value())});
            } else {
                query.where(field, static_cast<Compare>(compare), Json(value()));
            }
        }
        if (const auto paging = random() % 4; paging == 0) {
            query.after(Json(one_of(keys)));
        } else if (paging > 1) {
            query.order_by(one_of(fields), one_of<Order>({Order::ascending, Order::descending}));
        }
        return random() % 4 == 0 ? query : query.limit(1 + random() % 5).offset(random() % 3);
    }

    Config offering_all() {
        Config all;
        all.on(Hook::fetch_many, [this](plugin::Call& call) { call[0].select_results(items); });
        return all;
    }

    std::vector<std::string> scalars =
        split(R"(null true false 0 1 2 2.0 -3 0.1 2.5 0.30000000000000000001 9007199254740992 )"
              R"(9007199254740993 1e30 "" "a" "B" "é" "2" "2024-01-01T00:00:00.000Z")");
    std::vector<std::string> keys = split(
        R"(0 1 2 9 10 11 19 20 99 100 101 1000 123456789012 -1 -2 -10 -99 "3" "30" "007" "-5" )"
        R"("a" "B" "b" "é" "65" "65a1" "f" "z" "65a1b2c3d4e5f60718293a4b" )"
        R"("05a1b2c3d4e5f60718293a4b" "f5a1b2c3d4e5f60718293a4b")");
    std::vector<std::string> fields{"a", "a", "a", "a.b", "a.0", "d.$date", "n", "id"};
    std::vector<std::string> items;
    std::mt19937 random{3};

private:
    static std::vector<std::string> split(std::string_view text) {
        std::vector<std::string> words(1);
        for (const char c : text) {
            c == ' ' ? void(words.emplace_back()) : words.back().push_back(c);
        }
        return words;
    }
};

TEST_CASE_FIXTURE(Site, "a find_all_by that cannot be answered fails alone") {
    todos.create(item("a", 1)).get();
    db.insert("todos", R"({"_id":{"no":"key"},"n":7})");
    auto tick = store.tick();
    const auto before = todos.find_all_by("n", 1);
    const auto refused = todos.find_all_by("n", 7);
    const auto after = todos.find_all_by("n", 2);
    tick.end();
    CHECK(answer(before) == item("a", 1));
    CHECK(answer(refused) == "unsupported");
    CHECK(answer(after).empty());
}

TEST_CASE_FIXTURE(Site, "a find_all_by whose value the server refuses fails alone") {
    db.insert("todos", R"({"_id":"a","n":1},{"_id":"b","n":0})");
    db.run(R"({"create":"notes","viewOn":"todos",
               "pipeline":[{"$addFields":{"inverse":{"$divide":[1,"$n"]}}}]})");
    auto tick = store.tick();
    const auto before = notes.find_all_by("n", 1);
    const auto refused = notes.find_all_by("n", 0);
    const auto after = notes.find_all_by("n", 2);
    tick.end();
    CHECK_CONTAINS(message(refused), "by zero");
    // SecantusDB computes the whole view before it filters, so it refuses every value.
    if (setting("SHEAF_TEST_MONGO_SERVER") == "mongod") {
        CHECK(before.get().size() == 1);
        CHECK(answer(after).empty());
    }
}

TEST_CASE_FIXTURE(Twins, "random queries over mixed types answer as a full scan does") {
    fill();
    const auto scanning = Store::open(offering_all());
    const auto scanned = scanning.collection("todos");
    int with_items = 0;
    for (int round = 0; round < 400; ++round) {
        const auto query = random_query();
        CAPTURE(query.json());
        const auto expected = answer(scanned.find_many(query));
        CHECK(answer(todos.find_many(query)) == expected);
        with_items += expected.starts_with('{') ? 1 : 0;
    }
    CHECK(with_items > 150);

    for (const auto* field : {"a", "a.b", "id"}) {
        auto tick = store.tick();
        std::vector<Future<std::vector<Item>>> found;
        found.reserve(scalars.size());
        for (const auto& value : scalars) {
            found.push_back(todos.find_all_by(field, Json(value)));
        }
        tick.end();
        for (std::size_t index = 0; index < scalars.size(); ++index) {
            CAPTURE(scalars[index]);
            CHECK(answer(found[index]) == answer(scanned.find_all_by(field, Json(scalars[index]))));
        }
    }
}

TEST_CASE_FIXTURE(Site, "ObjectIds and dates are compared by the text inside them") {
    db.insert("todos", R"({"_id":"a","at":{"$date":"2024-03-01T00:00:00Z"}},
        {"_id":"b","at":{"$date":"2023-03-01T00:00:00Z"},
         "by":{"$oid":"65a1b2c3d4e5f60718293a4b"}})");
    const auto first_key = [&](const Query& query) {
        return todos.find_first(query).get().value()["id"].string();
    };
    CHECK(first_key(Query().where("by.$oid", "65a1b2c3d4e5f60718293a4b")) == "b");
    CHECK(first_key(Query().where("at.$date", Compare::lt, "2024-01-01T00:00:00.000Z")) == "b");
    CHECK(first_key(Query().order_by("at.$date")) == "b");
    CHECK(first_key(Query().order_by("at.$date", Order::descending)) == "a");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
