// The fixture of the bulk suite.
#pragma once

#include "summary.hpp"

#include <suite/backend.hpp>
#include <support/checks.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace sheaf::test {

/// A store on a new database, with sequences for "invoices" and "receipts", and two effects that
/// note each run and answer with their payload: the hook "notify", and the action "charge", which
/// fails as long as `failures` lasts.
class Shop {
public:
    struct Run {
        std::string id;
        std::string payload;
    };

    /// {"id":"<key>","n":<n>}
    static std::string row(std::string_view key, int n = 0);
    /// The keys of a collection, or what an item has at a path, or "nothing".
    static std::string keys(const Collection& collection);
    static std::string field(const Collection& collection, const Key& key, std::string_view path);

    /// For further stores on the same database.
    [[nodiscard]] Config config();
    /// Executes a bulk of one insert.
    static Future<BulkResult> insert(Bulk bulk, const Collection& collection, std::string_view item,
                                     const BulkOptions& options = {});

    [[nodiscard]] std::vector<Run> runs();
    /// The payloads of all runs so far, with spaces between them.
    [[nodiscard]] std::string payloads();
    [[nodiscard]] HookStats calls(Hook hook) const;

    std::unique_ptr<Backend> backend = new_backend();
    std::atomic<int> failures{0};

private:
    void note(const plugin::Operation& effect);

    std::mutex mutex_;
    std::vector<Run> runs_;

public:
    // Last, so that it is closed while its effects still have their log.
    Store store = Store::open(config());
    Collection alphas = store.collection("alphas");
    Collection betas = store.collection("betas");
    Collection invoices = store.collection("invoices");
};

}  // namespace sheaf::test
