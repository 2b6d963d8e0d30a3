// What each single call on records means.
#include "conform/context.hpp"

#include <fmt/format.h>

#include <random>

namespace sheaf::cli::conform {
namespace {

void find_missing(CheckContext& t) {
    const auto found = t.wait(t.find("a"));
    // A source that takes no writes may have an item for any key.
    if (!t.supports(Capability::store) && found && found.value()) {
        const auto key = (*found.value())[t.records().key_field()].key_text();
        CheckContext::compare("the key of a found item", key.value_or("none"), t.key("a"));
    } else {
        t.expect("a find of a missing key", found, "nothing");
    }
}

void create_new(CheckContext& t) {
    t.expect("a create", t.create("a", 1), "a=1");
    t.expect("a find after it", t.find("a"), "a=1");
}

void create_taken(CheckContext& t) {
    t.seed("a", 1);
    t.expect("a second create of one key", t.create("a", 2), "conflict");
    t.expect("a find after it", t.find("a"), "a=1");
}

void create_keyless(CheckContext& t) {
    const auto& field = t.records().key_field();
    for (const auto& [name, start] :
         {std::pair("a", std::string()), std::pair("b", quote(field) + ":null,")}) {
        const auto item = fmt::format(R"({{{}"n":1,"tag":"{}"}})", start, t.prefix());
        const auto stored =
            t.value("a create without a key", t.records().create(item, t.options()));
        const auto key = stored[field].key_text();
        if (!key || !stored["tag"].is_string(t.prefix())) {
            CheckContext::compare("a create without a key", stored.text(), "the item, with a key");
        }
        const auto known = t.keys().size();
        t.track_key(*key, name);
        CheckContext::compare("a create without a key",
                              t.keys().size() > known ? "a new key" : "the key of the one before",
                              "a new key");
        t.expect("a find of the assigned key", t.records().find_first(*key, t.options()),
                 fmt::format("{}=1", name));
    }
}

void update_stored(CheckContext& t) {
    t.seed("a", 1);
    t.expect("an update of n", t.update("a", 2), "a=2");
    t.expect("a find after it", t.find("a"), "a=2");
    t.expect("an update that changes nothing", t.update("a", 2), "a=2");
}

void update_missing(CheckContext& t) {
    t.expect("an update of a missing key", t.update("a", 1), "not_found");
    t.expect("a find after it", t.find("a"), "nothing");
}

void upsert_whole(CheckContext& t) {
    t.expect("an upsert of a new key", t.upsert("a", 1), "a=1");
    t.expect("a find after it", t.find("a"), "a=1");
    t.expect("an upsert of that key without n", t.upsert("a", std::nullopt), "a=-");
    t.expect("a find after it", t.find("a"), "a=-");
}

void remove_any(CheckContext& t) {
    t.seed("a", 1);
    t.seed("ab", 2);
    t.expect("a remove", t.remove("a"), "done");
    t.expect("a find after it", t.find("a"), "nothing");
    t.expect("a find of another key", t.find("ab"), "ab=2");
    t.expect("a remove of a missing key", t.remove("a"), "done");
}

void integer_key(CheckContext& t) {
    const auto number = 1'000'000'000 + std::random_device()() % 1'000'000'000;
    const auto key = std::to_string(number);
    t.expect("a find of a missing integer", t.records().find_first(number, t.options()), "nothing");
    t.track_key(key, "a");
    const auto item = fmt::format(R"({{{}:"{}","n":1,"tag":"{}"}})", quote(t.records().key_field()),
                                  key, t.prefix());
    t.value("a create with digits as its key", t.records().create(item, t.options()));
    t.expect("a find by the integer", t.records().find_first(number, t.options()), "a=1");
}

void special_keys(CheckContext& t) {
    const std::vector<std::string> names{"k",   "K",     "k ",     "k/../x", "k?a=1&b#c",
                                         "k,x", "k%41+", "k'\"\\", "k\nx",   "é日本🙂"};
    std::vector<std::string> stored;
    for (const auto& name : names) {
        // A backend may have keys that it cannot hold, if it says so.
        const auto result = t.wait(t.put(name, 1));
        const bool refused =
            failed_as(result, ErrorCode::bad_request) || failed_as(result, ErrorCode::unsupported);
        if (name == "k" || !refused) {
            t.expect("storing the key " + quote(name), result, name + "=1");
            stored.push_back(name);
        }
    }
    std::vector<Future<std::optional<Item>>> finds;
    finds.reserve(stored.size());
    auto tick = t.store().tick();
    for (const auto& name : stored) {
        finds.push_back(t.find(name));
    }
    for (std::size_t i = 0; i < stored.size(); ++i) {
        t.expect("a find of the key " + quote(stored[i]), finds[i], stored[i] + "=1");
    }
}

void separate_collections(CheckContext& t) {
    t.seed("a", 1);
    // A backend need not know this collection, so any error is right too.
    const auto other = t.store().collection(scratch_for("other"));
    if (const auto found = t.wait(other.find_first(t.key("a"), t.options()))) {
        t.expect("a find of its key in another collection", found, "nothing");
    }
}

void unqueued(CheckContext& t) {
    t.disable_batching();
    find_missing(t);
    t.expect("storing a record", t.put("a", 1), "a=1");
    t.expect("a find after it", t.find("a"), "a=1");
    for (const auto& [needed, check] : {std::pair(Capability::create, &create_taken),
                                        std::pair(Capability::update, &update_stored),
                                        std::pair(Capability::update, &update_missing),
                                        std::pair(Capability::upsert, &upsert_whole),
                                        std::pair(Capability::remove, &remove_any)}) {
        if (t.supports(needed) && t.supports(Capability::remove)) {
            t.expect("a remove", t.remove("a"), "done");
            check(t);
        }
    }
}

// A stub backend answers for this collection, so the hooks see calls that succeed.
void lifecycle_hooks(CheckContext& t) {
    const auto other = t.store().collection(scratch_for("hooks"));
    const auto verify = [](std::string_view step, const auto& result) {
        // A before hook may reject a call.
        if (failed_as(result, ErrorCode::plugin)) {
            CheckContext::compare(step, result.error(), "a result, or a rejection");
        }
    };
    verify("a find", t.wait(other.find_first("a", t.options())));
    verify("a query", t.wait(other.find_many(Query().limit(1), t.options())));
    verify("a create", t.wait(other.create(R"({"n":1})", t.options())));
    verify("an update", t.wait(other.update("a", R"({"n":2})", t.options())));
    verify("a remove", t.wait(other.remove("a", t.options())));
}

}  // namespace

std::vector<Check> record_checks() {
    using enum Capability;
    return {
        {"a missing key is found as nothing",
         {find},
         "Answer with `set_item` and an absent item. A find that is left unresolved falls "
         "through, and `not_found` is for writes.",
         find_missing},
        {"create stores the item and gives it back",
         {create, find},
         "Store the item before you resolve the operation, and answer with all of it, as valid "
         "JSON.",
         create_new},
        {"create of a taken key is a conflict",
         {create, find},
         "Answer with the error CONFLICT, and leave the stored record as it is.",
         create_taken},
        {"create assigns a missing key",
         {create, find},
         "Where the key is absent, put a new one in the item's key field, which may hold null. Or "
         "answer with UNSUPPORTED.",
         create_keyless},
        {"update replaces only the given fields",
         {update, store, find},
         "The operation's item holds only the new fields. Store what `apply` makes of the stored "
         "item, and answer with that.",
         update_stored},
        {"update of a missing key is not_found",
         {update, find},
         "Answer with the error NOT_FOUND, and store nothing.",
         update_missing},
        {"upsert stores the item whole",
         {upsert, find},
         "Create the record if it is missing. Otherwise replace it, and keep none of its fields.",
         upsert_whole},
        {"remove succeeds whether or not the key exists",
         {remove, store, find},
         "Delete that one record, and answer with `set_item` and an absent item in both cases.",
         remove_any},
        {"an integer and its digits are one key",
         {create, find},
         "Compare keys by the text that `key` gives, whatever `key_is_integer` says.",
         integer_key},
        {"keys stay text",
         {store, find},
         "Bind or escape keys, and compare their bytes: no trimming, no folding of case. Refuse a "
         "key that the backend cannot hold as BAD_REQUEST.",
         special_keys},
        {"collections are separate",
         {store, find},
         "Look records up by the operation's collection as well as by its key.",
         separate_collections},
        {"unqueued calls answer as queued ones do",
         {store, find},
         "Unqueued calls reach the hooks of tier 3 first. Give them the same meaning and the same "
         "data as the batch hooks.",
         unqueued},
        {"lifecycle hooks cope with every kind of call",
         {lifecycle},
         "Expect operations without a key or an item. Throw nothing, and set only results of the "
         "shape that the operation's type has.",
         lifecycle_hooks},
    };
}

}  // namespace sheaf::cli::conform
