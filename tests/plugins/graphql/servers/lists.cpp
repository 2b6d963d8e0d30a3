// Sorted queries, paging and exports.
#include "live_api.hpp"

#include <algorithm>
#include <limits>
#include <sstream>

namespace sheaf::test::graphql {
namespace {

/// The table's keys in Sheaf's order by n: nulls are the least, and the key breaks ties.
std::vector<std::string> keys_by_n(const Table& table, Order order) {
    constexpr std::int64_t null = std::numeric_limits<std::int32_t>::min();
    std::vector<std::pair<std::int64_t, const std::string*>> rows;
    for (const auto& [key, fields] : table) {
        const auto n = Json(fields)["n"];
        const auto value = n.exists() ? n.integer() : null;
        rows.emplace_back(order == Order::ascending ? value : -value, &key);
    }
    std::ranges::stable_sort(rows, {}, [](const auto& row) { return row.first; });
    std::vector<std::string> keys;
    for (const auto& row : rows) {
        keys.push_back(*row.second);
    }
    return keys;
}

std::string slice(const std::vector<std::string>& keys, std::size_t offset, std::size_t limit) {
    std::string text;
    for (auto at = offset; at < std::min(keys.size(), offset + limit); ++at) {
        text += keys[at] + ' ';
    }
    return text;
}

struct SortedList {
    std::string server;
    std::string table;
    /// Apollo's schema does not show where its alphas have their nulls.
    bool maps_ascending = true;
};

const std::vector<SortedList> sorted_lists{{"apollo", "alphas", false},
                                           {"apollo", "betas"},
                                           {"graphene", "alphas"},
                                           {"postgraphile", "alphas"}};

TEST_CASE("the top 10 of 50,000 rows take one request") {
    for (const auto& list : sorted_lists) {
        LiveApi api(list.server);
        api.seed(list.table, 50'000,
                 [](int n) { return record_at(n, std::to_string((n + 1) * 7919 % 50'000)); });
        api.warm_up();
        const auto rows = api.rows(list.table);
        for (const auto order : {Order::descending, Order::ascending}) {
            if (order == Order::descending || list.maps_ascending) {
                INFO(list.server, " ", list.table, ", ascending ", (order == Order::ascending));
                const auto top = api.store.collection(list.table)
                                     .find_many(Query().order_by("n", order).limit(10));
                CHECK(keys_of(top.get()) == slice(keys_by_n(rows, order), 0, 10));
                CHECK(api.requests() == 1);
            }
        }
    }
}

TEST_CASE("sorted queries are exact with ties and nulls, in both directions") {
    for (const auto& list : sorted_lists) {
        // With the second, the nulls alone are more than a page.
        for (const int null_every : {50, 2}) {
            const LiveApi api(list.server);
            // Against the order of the keys, so that no server breaks ties as Sheaf does by chance.
            api.seed(list.table, 260, [&](int n) {
                return record_at(260 - n, n % null_every == 0 ? "null" : std::to_string(n % 7 - 3));
            });
            const auto rows = api.rows(list.table);
            for (const auto order : {Order::descending, Order::ascending}) {
                const auto keys = keys_by_n(rows, order);
                using Range = std::pair<std::size_t, std::size_t>;
                for (const auto& range :
                     {Range{0, 1}, Range{0, 10}, Range{30, 20}, Range{0, 140}, Range{250, 20}}) {
                    INFO(list.server, " ", list.table, ", ascending ", (order == Order::ascending),
                         ", a null in ", null_every, ", ", range.second, " from ", range.first);
                    const auto found = api.store.collection(list.table)
                                           .find_many(Query()
                                                          .order_by("n", order)
                                                          .offset(range.first)
                                                          .limit(range.second));
                    CHECK(keys_of(found.get()) == slice(keys, range.first, range.second));
                }
            }
        }
    }
}

TEST_CASE("a full_page above the server's cap on a page loses no row") {
    Edits edits{{"offset: $offset\n", "offset: $offset\n            full_page: 1000\n"}};
    SUBCASE("with a fixed limit") {
        edits.emplace_back("limit: $limit", "limit: 1000");
    }
    SUBCASE("with the plugin's limit") {
        edits.emplace_back("full_page:", "page_size: 1000\n            full_page:");
    }
    const LiveApi api("apollo", edits);
    api.seed("alphas", 1200);
    const auto found = api.store.collection("alphas").find_many(Query()).get();
    CHECK(found.size() == 1200);
    CHECK((table_of(found) == api.rows("alphas")));
}

TEST_CASE("a record created before the end of a list by offset does not break the list") {
    const LiveApi api("strawberry");
    api.seed("alphas", 1, [](int) { return record_at(5, "5"); });
    const auto alphas = api.store.collection("alphas");
    auto page = alphas.find_page().get();
    REQUIRE(keys_of(page.items) == key_at(5) + ' ');
    REQUIRE(!page.next.empty());
    api.seed("alphas", 1);
    // `conflict` has the reader start over.
    const auto rest = alphas.find_page(page.next);
    CHECK_MESSAGE((outcome(rest) == "ok" || outcome(rest) == "conflict"), message(rest));
}

TEST_CASE("a condition with an empty list gives no rows") {
    for (const auto& server : Names{"apollo", "graphene", "strawberry", "postgraphile"}) {
        INFO(server);
        const LiveApi api(server);
        api.seed("alphas", 3);
        const auto alphas = api.store.collection("alphas");
        for (const auto* field : {"id", "n", "tag"}) {
            CHECK(alphas.find_many(Query().where_in(field, {})).get().empty());
        }
        CHECK(keys_of(alphas.find_many(Query().where_in("n", {1})).get()) == key_at(1) + ' ');
    }
}

TEST_CASE("an export takes one request for each page") {
    struct Export {
        std::string server;
        std::string table;
        bool by_offset;
    };
    for (const auto& list :
         {Export{"apollo", "alphas", true}, Export{"strawberry", "alphas", true},
          Export{"strawberry", "betas", false}, Export{"graphene", "alphas", false},
          Export{"postgraphile", "alphas", false}}) {
        INFO(list.server, " ", list.table);
        LiveApi api(list.server);
        api.seed(list.table, 2950);
        const Scratch folder;
        folder.write("sheaf.yaml", config_from_url(list.server));
        const auto exported = run_sheaf(folder, {"export", "-c", "sheaf.yaml", list.table});
        REQUIRE_MESSAGE(exported.status == 0, exported.err);
        std::vector<Item> items;
        std::istringstream lines(exported.out);
        for (std::string line; std::getline(lines, line);) {
            items.emplace_back(line);
        }
        CHECK((table_of(items) == api.rows(list.table)));
        // The schema, 30 pages of 100, and the empty page that ends a list by offset.
        CHECK(api.requests() == 1 + 30 + (list.by_offset ? 1 : 0));
    }
}

}  // namespace
}  // namespace sheaf::test::graphql
