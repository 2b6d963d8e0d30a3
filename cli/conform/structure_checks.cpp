// Dicts, lists, logs, blobs and documents.
#include "conform/context.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <functional>
#include <tuple>

namespace sheaf::cli::conform {
namespace {

using namespace std::chrono_literals;

/// Throws CheckSkipped if the plugin does not store this kind.
std::uint64_t size_of(const CheckContext& t, const Structure& structure) {
    const auto size = t.wait(structure.size(t.options()));
    if (failed_as(size, ErrorCode::unhandled)) {
        throw CheckSkipped("it lets this kind fall through");
    }
    return t.value("size", structure.size(t.options()));
}

/// Runs `check` on a structure that is empty, then has `empty` take out what the check wrote.
/// What someone else has put there is never deleted.
void on_empty(const CheckContext& t, const Structure& structure, const std::function<void()>& check,
              const std::function<void()>& empty) {
    if (const auto size = size_of(t, structure); size != 0) {
        throw CheckFailed(
            fmt::format("{} has the size {} before any write; empty it if that is true",
                        structure.name(), size));
    }
    try {
        check();
    } catch (const CallTimedOut&) {
        throw;
    } catch (const std::exception&) {
        empty();
        throw;
    }
    empty();
}

void on_dict(CheckContext& t, const std::function<void(const Dict&)>& check) {
    const auto dict = t.store().dict(scratch_for("dict"));
    const auto empty = [&] {
        for (const auto& key : t.keys()) {
            t.wait(dict.erase(key, t.options()));
        }
    };
    on_empty(t, dict, [&] { check(dict); }, empty);
}

void on_list(const CheckContext& t, const std::function<void(const List&)>& check) {
    const auto list = t.store().list(scratch_for("list"));
    const auto empty = [&] {
        for (int i = 0; i < 8; ++i) {
            t.wait(list.pop_back(t.options()));
        }
    };
    on_empty(t, list, [&] { check(list); }, empty);
}

/// The collection holds a, b and c, each with a text and a vector.
void on_documents(CheckContext& t, const std::function<void(const Documents&)>& check) {
    const auto documents = t.store().documents(scratch_for("documents"));
    const auto fill = [&] {
        for (const auto& [name, text, x] :
             {std::tuple("a", "walrus", 1.0F), std::tuple("b", "penguin", 0.0F),
              std::tuple("c", "albatross", 0.5F)}) {
            const auto item = fmt::format(R"({{"id":"{}","tag":"{}","about":{{"text":"{}"}}}})",
                                          t.key(name), t.prefix(), text);
            t.value("an index", documents.index(item, std::array{x, 1 - x}, t.options()));
        }
        check(documents);
    };
    const auto empty = [&] {
        for (const auto& key : t.keys()) {
            t.wait(documents.drop(key, t.options()));
        }
    };
    on_empty(t, documents, fill, empty);
}

void dict_calls(CheckContext& t) {
    on_dict(t, [&t](const Dict& dict) {
        const auto& options = t.options();
        for (const auto& [name, value] : {std::pair("c", "1"), std::pair("a", "[1]"),
                                          std::pair("b", "null"), std::pair("c", R"("x")")}) {
            t.value("a set", dict.set(t.key(name), value, {}, options));
        }
        t.expect("a get of a replaced value", dict.get(t.key("c"), options), R"("x")");
        t.expect("size", dict.size(options), "3");
        auto entries = dict.entries(2, options);
        t.expect("the first page of two", entries.next_page(), "a=[1] b=null");
        t.expect("the second page", entries.next_page(), R"(c="x")");
        t.expect("an erase", dict.erase(t.key("a"), options), "true");
        t.expect("a second erase", dict.erase(t.key("a"), options), "false");
        t.expect("a get after it", dict.get(t.key("a"), options), "nothing");
    });
}

void dict_expiry(CheckContext& t) {
    on_dict(t, [&t](const Dict& dict) {
        const auto& options = t.options();
        t.value("a set", dict.set(t.key("old"), "1", Timestamp(1s), options));
        t.value("a set", dict.set(t.key("new"), "2", 24h, options));
        t.expect("a get of an expired entry", dict.get(t.key("old"), options), "nothing");
        t.expect("size", dict.size(options), "1");
        t.expect("a scan", dict.entries(10, options).next_page(), "new=2");
    });
}

void list_calls(CheckContext& t) {
    on_list(t, [&t](const List& list) {
        const auto& options = t.options();
        t.value("a push", list.push("2", options));
        t.value("a push", list.push("4", options));
        t.value("a prepend", list.prepend("1", options));
        t.value("an insert", list.insert(-1, "3", options));
        t.value("an insert past the end", list.insert(99, "5", options));
        t.expect("a slice of all", list.slice(0, {}, options), "1 2 3 4 5");
        t.expect("a slice from 1 to -2", list.slice(1, -2, options), "2 3");
        t.expect("a pop at the back", list.pop_back(options), "5");
        t.expect("a pop at the front", list.pop_front(options), "1");
        t.expect("size", list.size(options), "3");
    });
}

void list_batch(CheckContext& t) {
    on_list(t, [&t](const List& list) {
        t.value("a push", list.push("3", t.options()));
        auto batch = list.batched();
        batch.prepend("2");
        batch.push("4");
        batch.prepend("1");
        batch.push("5");
        t.value("a batch", batch.commit(t.options()));
        t.expect("a slice after a batch", list.slice(0, {}, t.options()), "1 2 3 4 5");
    });
}

// Nothing deletes from a log, so each run writes at its own time.
void log_calls(CheckContext& t) {
    const auto log = t.store().log(scratch_for("log"));
    const auto size = size_of(t, log);
    const auto start = std::chrono::floor<Timestamp::duration>(std::chrono::system_clock::now());
    for (const auto& [value, requested, stored] : {std::tuple("3", 2, 2), std::tuple("1", 0, 0),
                                                   std::tuple("2", 0, 1), std::tuple("4", 0, 3)}) {
        const auto time = t.value("a log", log.log(value, start + requested * 1us, t.options()));
        CheckContext::compare(fmt::format("a log at the time T+{}", requested),
                              fmt::format("T+{}", (time - start).count()),
                              fmt::format("T+{}", stored));
    }
    t.expect("a range", log.range({start, start + 3us}, {}, t.options()), "1 2 3");
    t.expect("a range with limit 2", log.range({start + 1us, {}}, 2, t.options()), "2 3");
    t.expect("size", log.size(t.options()), std::to_string(size + 4));
}

void blob_calls(CheckContext& t) {
    const auto blobs = t.store().blobs(scratch_for("blobs"));
    const auto check = [&] {
        for (const auto& [name, bytes] :
             {std::pair("b", std::string("\0\xFF\0x", 4)), std::pair("a", std::string())}) {
            t.value("a put", blobs.put(t.key(name), bytes, R"({"n":1})", t.options()));
            const auto blob = t.value("a get", blobs.get(t.key(name), t.options()));
            const bool same = blob && blob->bytes == bytes && blob->metadata["n"].text() == "1";
            CheckContext::compare(fmt::format("a get of a blob of {} bytes", bytes.size()),
                                  same ? "that blob" : "another, or none", "that blob");
        }
        t.expect("a scan, with sizes,", blobs.entries(10, t.options()).next_page(), "a=0 b=4");
    };
    const auto empty = [&] {
        for (const auto& key : t.keys()) {
            t.wait(blobs.erase(key, t.options()));
        }
    };
    on_empty(t, blobs, check, empty);
}

void document_calls(CheckContext& t) {
    on_documents(t, [&t](const Documents& documents) {
        t.expect("a drop", documents.drop(t.key("b"), t.options()), "true");
        t.expect("a get after it", documents.get(t.key("b"), t.options()), "nothing");
        t.expect("size", documents.size(t.options()), "2");
    });
}

void text_search(CheckContext& t) {
    on_documents(t, [&t](const Documents& documents) {
        t.expect("a search for a nested word", documents.search("Walrus", {}, t.options()), "a");
        const auto item = fmt::format(R"({{"id":"{}"}})", t.key("a"));
        t.value("an index", documents.index(item, {}, t.options()));
        t.expect("a search for a replaced word", documents.search("walrus", {}, t.options()),
                 "none");
    });
}

void fuzzy_search(CheckContext& t) {
    on_documents(t, [&t](const Documents& documents) {
        t.expect("a search with a typo", documents.search_fuzzy("albatros", {1}, t.options()), "c");
    });
}

void vector_search(CheckContext& t) {
    on_documents(t, [&t](const Documents& documents) {
        for (const auto metric : {Metric::cosine, Metric::dot, Metric::l2}) {
            t.expect("a search for the nearest two",
                     documents.search_vector(std::array{0.0F, 1.0F}, {2, metric}, t.options()),
                     "b c");
        }
    });
}

void vector_scan(CheckContext& t) {
    on_documents(t, [&t](const Documents& documents) {
        t.value("an index",
                documents.index(fmt::format(R"({{"id":"{}"}})", t.key("b")), {}, t.options()));
        auto entries = documents.entries(2, t.options());
        for (const auto* expected : {"[1 0] []", "[0.5 0.5]"}) {
            std::vector<std::string> vectors;
            for (const auto& entry : t.value("a scan", entries.next_page())) {
                vectors.push_back(fmt::format("[{}]", fmt::join(entry.vector, " ")));
            }
            CheckContext::compare("the vectors of a page",
                                  fmt::format("{}", fmt::join(vectors, " ")), expected);
        }
    });
}

void failed_batch(CheckContext& t) {
    on_documents(t, [&t](const Documents& documents) {
        auto batch = documents.batched();
        batch.index(fmt::format(R"({{"id":"{}"}})", t.key("d")), std::array{1.0F, 2.0F});
        batch.index(fmt::format(R"({{"id":"{}"}})", t.key("e")), std::array{1.0F, 2.0F, 3.0F});
        const auto result = t.wait(batch.commit(t.options()));
        if (result) {
            // Only a backend that searches vectors has to mind their size.
            t.value("a search", documents.search_vector(std::array{1.0F, 2.0F}, {}, t.options()));
        }
        t.expect("a batch whose second vector is too long", result, "bad_request");
        t.expect("size after that batch", documents.size(t.options()), "3");
    });
}

}  // namespace

std::vector<Check> structure_checks() {
    const std::vector needs{Capability::structure};
    return {
        {"a dict sets, gets, scans and erases", needs,
         "PUT replaces. SCAN gives up to `limit` rows behind `after`, in the order of the keys' "
         "bytes. ERASE answers 1 or 0.",
         dict_calls},
        {"an expired dict entry is absent", needs,
         "Keep PUT's `number`, in microseconds since 1970, and hide the entry from every "
         "operation after that time.",
         dict_expiry},
        {"a list keeps its order", needs,
         "Count a negative index from the end, clamp indexes to the list, and leave `stop` out of "
         "a slice.",
         list_calls},
        {"a list batch leaves the order of single calls", needs,
         "Apply an ATOMIC call's operations by their index, so that the last prepend comes first.",
         list_batch},
        {"a log entry whose time is taken moves", needs,
         "Store it at the first free microsecond from `number` on, and answer with that. A range "
         "leaves out `to`.",
         log_calls},
        {"a blob keeps its bytes", needs,
         "Treat `bytes` as `size` raw bytes, which may be none or hold zeros. A row's `number` is "
         "the size.",
         blob_calls},
        {"documents are indexed and dropped", needs,
         "INDEX stores the item under its key, for GET, ERASE and SIZE as in a dict.",
         document_calls},
        {"text search finds current words", needs,
         "Index every string at any depth, without regard to case, and drop the old words when a "
         "key is indexed again. Or answer with UNSUPPORTED.",
         text_search},
        {"fuzzy search forgives a typo", needs,
         "Give up to `limit` rows, the closest spelling first. Or answer with UNSUPPORTED.",
         fuzzy_search},
        {"vector search gives the nearest first", needs,
         "Rank by the `metric`, where for l2 the least distance is best, and stop at `limit`. Or "
         "answer with UNSUPPORTED.",
         vector_search},
        {"a scan gives the documents' vectors", needs,
         "For a SCAN with \"vectors\", give each vector in the row's `bytes`, as INDEX got it. Or "
         "leave out SHEAF_HOOK_VECTORS.",
         vector_scan},
        {"a structure batch that fails leaves nothing", needs,
         "Refuse a vector of another size than the collection's as BAD_REQUEST, and run an ATOMIC "
         "call in one transaction.",
         failed_batch},
    };
}

}  // namespace sheaf::cli::conform
