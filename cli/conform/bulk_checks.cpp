// Bulks, sequences and sessions.
#include "conform/context.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::cli::conform {
namespace {

BulkWrite insert(CheckContext& t, std::string_view name, int n) {
    return t.records().write().insert(t.item(name, n));
}

Write write_to(CheckContext& t, std::string_view name) {
    return t.records().write(t.key(name));
}

/// Throws CheckSkipped if the backend cannot run the bulk.
BulkResult run_bulk(const CheckContext& t, Bulk bulk, const std::vector<BulkWrite>& writes,
                    bool atomic) {
    for (const auto& write : writes) {
        bulk.add(write);
    }
    auto result = t.value("a bulk", bulk.execute({.atomic = atomic, .group = t.options().group}));
    for (const auto& [index, error] : result.errors) {
        if (error.code() == ErrorCode::unsupported) {
            throw CheckSkipped(printable_error(error));
        }
    }
    return result;
}

/// As in "1 inserted, 0 updated, 0 deleted, 0 skipped; write 2: conflict".
void expect_outcome(std::string_view step, const BulkResult& result, std::string_view expected) {
    const auto& count = result.operations;
    auto actual = fmt::format("{} inserted, {} updated, {} deleted, {} skipped", count.inserted,
                              count.updated, count.deleted, count.skipped);
    std::string causes;
    for (const auto& [index, error] : result.errors) {
        actual += fmt::format("; {}: {}", index ? fmt::format("write {}", *index + 1) : "no write",
                              to_string(error.code()));
        causes += fmt::format(" ({})", error.what());
    }
    CheckContext::compare(step, actual == expected ? actual : actual + causes, expected);
}

void writes_in_order(CheckContext& t, bool atomic) {
    const std::vector writes{
        insert(t, "a", 1),
        write_to(t, "a").inc("n", 2).as_update(),
        insert(t, "b", 1),
        write_to(t, "b").as_delete(),
        insert(t, "b", 5),
        write_to(t, "b").set("n", 6).as_patch(),
        write_to(t, "x").set("n", 1).as_patch(),
        write_to(t, "y").as_delete(),
    };
    expect_outcome("a bulk", run_bulk(t, t.store().bulk(), writes, atomic),
                   "3 inserted, 2 updated, 1 deleted, 2 skipped");
    if (t.supports(Capability::find)) {
        t.expect("a find after an insert of 1 and an inc by 2", t.find("a"), "a=3");
        t.expect("a find after an insert, a delete, an insert and a patch", t.find("b"), "b=6");
        t.expect("a find after a patch of a missing key", t.find("x"), "nothing");
    }
}

void all_or_nothing(CheckContext& t) {
    expect_outcome("a bulk", run_bulk(t, t.store().bulk(), {insert(t, "b", 0)}, false),
                   "1 inserted, 0 updated, 0 deleted, 0 skipped");
    const std::vector writes{insert(t, "a", 1), insert(t, "b", 2), insert(t, "c", 3)};
    const auto result = run_bulk(t, t.store().bulk(), writes, true);
    t.expect("a find of an insert before the one that failed", t.find("a"), "nothing");
    t.expect("a find of an insert behind it", t.find("c"), "nothing");
    expect_outcome("an atomic bulk whose second insert conflicts", result,
                   "0 inserted, 0 updated, 0 deleted, 0 skipped; write 2: conflict");
}

void independent_writes(CheckContext& t) {
    const std::vector writes{insert(t, "a", 1), insert(t, "a", 2),
                             write_to(t, "x").set("n", 1).as_update(), insert(t, "b", 3)};
    expect_outcome(
        "a bulk that is not atomic", run_bulk(t, t.store().bulk(), writes, false),
        "2 inserted, 0 updated, 0 deleted, 0 skipped; write 2: conflict; write 3: not_found");
    t.expect("a find of its first insert", t.find("a"), "a=1");
    t.expect("a find of its last insert", t.find("b"), "b=3");
}

void unique_numbers(CheckContext& t) {
    const auto numbered = t.store().collection(scratch_for("numbers"));
    std::set<std::string> issued;
    for (int round = 0; round < 3; ++round) {
        const auto write = numbered.write().insert(fmt::format(R"({{"tag":"{}"}})", t.prefix()));
        const auto result = run_bulk(t, t.store().bulk(), {write, write, write}, false);
        // They go at once, so that only the counter can keep a number from coming again.
        std::vector<BulkWrite> deletes;
        for (const auto& [index, key] : result.keys) {
            issued.insert(key.text());
            deletes.push_back(numbered.write(key).as_delete());
        }
        run_bulk(t, t.store().bulk(), deletes, false);
        expect_outcome("a bulk of keyless inserts", result,
                       "3 inserted, 0 updated, 0 deleted, 0 skipped");
    }
    CheckContext::compare("three bulks of three inserts", fmt::format("{} keys", issued.size()),
                          "9 keys");
}

void session_commits(CheckContext& t) {
    const auto session = t.store().session();
    run_bulk(t, session.bulk(), {insert(t, "a", 1)}, true);
    expect_outcome("an update of what the session has inserted",
                   run_bulk(t, session.bulk(), {write_to(t, "a").inc("n", 1).as_update()}, true),
                   "0 inserted, 1 updated, 0 deleted, 0 skipped");
    t.expect("a find outside the open session", t.find("a"), "nothing");
    expect_outcome("the commit", t.value("the commit", session.commit()),
                   "1 inserted, 1 updated, 0 deleted, 0 skipped");
    t.expect("a find after the commit", t.find("a"), "a=2");
}

void session_rolls_back(CheckContext& t) {
    const auto session = t.store().session();
    expect_outcome("a bulk in a session", run_bulk(t, session.bulk(), {insert(t, "a", 1)}, true),
                   "1 inserted, 0 updated, 0 deleted, 0 skipped");
    t.expect("the rollback", session.rollback(), "done");
    t.expect("a find after the rollback", t.find("a"), "nothing");
    expect_outcome("a bulk after the rollback",
                   run_bulk(t, t.store().bulk(), {insert(t, "a", 2)}, true),
                   "1 inserted, 0 updated, 0 deleted, 0 skipped");
}

}  // namespace

std::vector<Check> bulk_checks() {
    using enum Capability;
    constexpr std::string_view in_order =
        "Apply the writes by their index, each on what the earlier ones left. Answer with "
        "`set_number`: 1 if it landed, 0 for a patch or delete of a missing key.";
    return {
        {"a bulk applies its writes in order, and counts them",
         {execute_bulk},
         in_order,
         [](CheckContext& t) { writes_in_order(t, false); }},
        {"an atomic bulk does the same",
         {execute_bulk},
         in_order,
         [](CheckContext& t) { writes_in_order(t, true); }},
        {"an atomic bulk that fails leaves nothing",
         {execute_bulk, find},
         "If the call is ATOMIC, roll back, set the error on the write at fault, and leave the "
         "others unresolved. Without transactions, fail the call as UNSUPPORTED before any write.",
         all_or_nothing},
        {"in a bulk that is not atomic, each write lands or fails by itself",
         {execute_bulk, find},
         "Without ATOMIC, set the error on a write that fails, and go on with the next.",
         independent_writes},
        {"no number is issued twice",
         {reserve, execute_bulk},
         "Keep a counter for each collection, add `number` to it in one step, and answer with the "
         "first of the new numbers.",
         unique_numbers},
        {"a session's bulks see each other, and show at its commit",
         {end_session, execute_bulk, find},
         "Run all calls with one `session` number in one transaction, and commit it at COMMIT.",
         session_commits},
        {"a session that is rolled back leaves nothing",
         {end_session, execute_bulk, find},
         "At ROLLBACK, undo all of the session's writes, and release its locks.",
         session_rolls_back},
    };
}

}  // namespace sheaf::cli::conform
