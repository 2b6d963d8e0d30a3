// What queries select, and in which order.
#include "conform/context.hpp"
#include "conform/pending_calls.hpp"

#include <fmt/format.h>

namespace sheaf::cli::conform {
namespace {

/// Stored out of key order, and with numbers whose text sorts otherwise than their values.
void seed_five(CheckContext& t) {
    t.seed("d", 10);
    t.seed("b", 2);
    t.seed("e", std::nullopt);
    t.seed("a", 9);
    t.seed("c", 2);
}

Query tagged_query(const CheckContext& t) {
    return Query().where("tag", t.prefix());
}

void expect_query(const CheckContext& t, std::string_view step, const Query& query,
                  std::string_view expected) {
    t.expect(step, t.records().find_many(query, t.options()), expected);
}

void equality(CheckContext& t) {
    seed_five(t);
    expect_query(t, "a query for a tag", tagged_query(t), "a=9 b=2 c=2 d=10 e=-");
    expect_query(t, "a query for n = 2", tagged_query(t).where("n", 2), "b=2 c=2");
    expect_query(t, "a query for n = 3", tagged_query(t).where("n", 3), "none");
    expect_query(t, "a query for n in (10, 9)", tagged_query(t).where_in("n", {10, 9}), "a=9 d=10");
    expect_query(t, "a query for n in ()", tagged_query(t).where_in("n", {}), "none");
}

void ranges(CheckContext& t) {
    seed_five(t);
    expect_query(t, "a query for n >= 9", tagged_query(t).where("n", Compare::gte, 9), "a=9 d=10");
    expect_query(t, "a query for n > 9", tagged_query(t).where("n", Compare::gt, 9), "d=10");
    expect_query(t, "a query for n < 9", tagged_query(t).where("n", Compare::lt, 9), "b=2 c=2");
    expect_query(t, "a query for n <= 9", tagged_query(t).where("n", Compare::lte, 9),
                 "a=9 b=2 c=2");
}

void types_and_null(CheckContext& t) {
    seed_five(t);
    expect_query(t, "a query for n = null", tagged_query(t).where("n", nullptr), "e=-");
    expect_query(t, "a query for n != 2", tagged_query(t).where("n", Compare::ne, 2),
                 "a=9 d=10 e=-");
    // A backend with a fixed schema may refuse a value of the wrong type.
    const auto as_text =
        t.wait(t.records().find_many(tagged_query(t).where("n", "2"), t.options()));
    if (!failed_as(as_text, ErrorCode::bad_request)) {
        t.expect(R"(a query for n = "2")", as_text, "none");
    }
}

void ordering(CheckContext& t) {
    seed_five(t);
    expect_query(t, "a query ordered by n", tagged_query(t).order_by("n"), "e=- b=2 c=2 a=9 d=10");
    expect_query(t, "a query ordered by n, descending,",
                 tagged_query(t).order_by("n", Order::descending), "d=10 a=9 b=2 c=2 e=-");
}

void paging(CheckContext& t) {
    seed_five(t);
    expect_query(t, "a query with limit 2", tagged_query(t).limit(2), "a=9 b=2");
    expect_query(t, "a query with offset 3 and limit 1", tagged_query(t).offset(3).limit(1),
                 "d=10");
    expect_query(t, "a query after the key b", tagged_query(t).after(t.key("b")).limit(2),
                 "c=2 d=10");
}

/// How often the pages list each record, by what CheckContext::show makes of it.
std::map<std::string, int> count_listed(const CheckContext& t) {
    constexpr int most_pages = 10'000;
    std::map<std::string, int> counts;
    std::set<std::string> cursors;
    std::string cursor;
    do {
        const auto page =
            t.value("a query with a cursor", t.records().find_page(cursor, t.options()));
        for (const auto& item : page.items) {
            ++counts[t.show(item)];
        }
        cursor = page.next;
        if (!cursors.insert(cursor).second || cursors.size() > most_pages) {
            throw CheckFailed("the pages do not end");
        }
    } while (!cursor.empty());
    return counts;
}

void cursor_paging(CheckContext& t) {
    // Before any write, since this is where a plugin without cursors is skipped.
    t.value("a query for the first page", t.records().find_page({}, t.options()));
    // More than the page of most servers.
    constexpr int count = 130;
    PendingCalls writes(t);
    for (int n = 0; n < count; ++n) {
        writes.add("storing a new record", t.put(std::to_string(n), n), fmt::format("{0}={0}", n));
    }
    writes.verify();
    auto counts = count_listed(t);
    for (int n = 0; n < count; ++n) {
        const auto record = fmt::format("{0}={0}", n);
        if (counts[record] != 1) {
            throw CheckFailed(
                fmt::format("the pages listed <{}> {} times", record, counts[record]));
        }
    }
}

void one_to_many(CheckContext& t) {
    t.seed("b", 1);
    t.seed("a", 2);
    auto tick = t.store().tick();
    const auto none = t.records().find_all_by("tag", t.prefix() + "x", t.options());
    const auto both = t.records().find_all_by("tag", t.prefix(), t.options());
    t.expect("a find_all_by of a value that nothing has", none, "none");
    t.expect("a find_all_by in the same batch", both, "a=2 b=1");
}

}  // namespace

std::vector<Check> query_checks() {
    using enum Capability;
    return {
        {"a query selects by equality, in key order",
         {query, store},
         "Apply every condition, and sort by key. `select_items` does both for any superset of "
         "the result.",
         equality},
        {"a query selects by ranges",
         {query, store},
         "Compare numbers by value; a missing field is in no range. Use `select_items`, or answer "
         "with UNSUPPORTED.",
         ranges},
        {"a query converts no types, and takes a missing field for null",
         {query, store},
         "Pass the backend's rows through `select_items`, and ask it for all that may match.",
         types_and_null},
        {"a query orders its result",
         {query, store},
         "Sort null first, and break ties by key. Use `select_items`, or answer with UNSUPPORTED.",
         ordering},
        {"a query pages",
         {query, store},
         "Apply `after`, `offset` and `limit` once, after sorting. `select_items` applies them "
         "too, so give it rows that are not paged yet.",
         paging},
        {"pages by cursor list each record once",
         {store},
         "Have the backend list in an order that is the same for every page, start each page "
         "where the last one ended, and give an empty `next` only at the end.",
         cursor_paging},
        {"find_all_by gives each caller its own records",
         {find_all_by, store},
         "Give each operation the rows that have its value, in key order, and an empty list if "
         "there are none.",
         one_to_many},
    };
}

}  // namespace sheaf::cli::conform
