// What a plugin declares about order: which hooks keep it, and which records are linked.
#include "conform/pending_calls.hpp"

#include <fmt/format.h>

#include <random>

namespace sheaf::cli::conform {
namespace {

void scans_among_writes(CheckContext& t) {
    const auto scan = [&t] { return t.records().find_all_by("tag", t.prefix(), t.options()); };
    PendingCalls calls(t);
    calls.add("a find_all_by ahead of a tick's writes", scan(), "none");
    calls.add("a write behind it", t.put("a", 1), "a=1");
    calls.add("a find_all_by between two writes of a tick", scan(), "a=1");
    calls.add("a write behind it", t.put("b", 2), "b=2");
    calls.add("a find_all_by behind both", scan(), "a=1 b=2");
    calls.verify();
}

/// The value `n` passes from one record to the next, which works only in the order of the calls.
void hand_over_in_one_tick(CheckContext& t, int n) {
    const auto holds = [n](std::string_view name) { return fmt::format("{}={}", name, n); };
    PendingCalls calls(t);
    calls.add("the remove of the record that has a unique value", t.remove("a"), "done");
    calls.add("a create with that value, behind the remove in one tick,", t.create("b", n),
              holds("b"));
    calls.add("a create of a taken key", t.create("b", n + 1), "conflict");
    calls.add("a create with a taken value, ahead of the remove that frees it,", t.create("c", n),
              "conflict");
    calls.add("that remove", t.remove("b"), "done");
    calls.add("the same create behind that remove", t.create("c", n), holds("c"));
    calls.verify();
    t.expect("a find of the last to get the value", t.find("c"), holds("c"));
}

/// Gives two records the same `n`. The collection need not exist.
void check_links(CheckContext& t) {
    const int n = 1000 + static_cast<int>(std::random_device()() % 1'000'000'000);
    if (!t.wait(t.create("a", n))) {
        return;
    }
    const bool refused = failed_as(t.wait(t.create("b", n)), ErrorCode::conflict);
    const auto first = t.value("a find", t.find("a"));
    if (!refused && first) {
        return;
    }
    if (t.store().is_linked(t.records().name()) != true) {
        throw CheckFailed(
            fmt::format("in {}, a create {} another record with the same n, but they are not "
                        "declared as linked",
                        t.records().name(), refused ? "was refused because of" : "removed"));
    }
    if (refused) {
        hand_over_in_one_tick(t, n);
    }
}

void links_are_declared(CheckContext& t) {
    check_links(t);
    auto unique = t.in(scratch_for("unique"));
    try {
        check_links(unique);
    } catch (const CheckFailed&) {
        static_cast<void>(unique.clean_up());
        throw;
    }
    static_cast<void>(unique.clean_up());
}

}  // namespace

std::vector<Check> order_checks() {
    using enum Capability;
    return {
        {"find_all_by keeps its place among a tick's writes",
         {store, find_all_by},
         "A hook that declares ORDERED must let a find_all_by see the writes before it, and none "
         "behind it. Without that flag, the host keeps the order for it.",
         scans_among_writes},
        {"the scratch records are independent, or declared as linked and kept in order",
         {create, find, remove},
         "Declare such collections with `set_linked`. An entry's own `linked` overrules that, so "
         "it "
         "must not be false. Among linked records, a hook that declares ORDERED must keep the "
         "order "
         "across keys.",
         links_are_declared},
    };
}

}  // namespace sheaf::cli::conform
