// What a collection's indexes mean for the plugin.
#pragma once

#include "driver/connection.hpp"

#include <sheaf/plugin.hpp>

#include <chrono>
#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// The defaults hold where the indexes cannot be listed, as for a view.
struct IndexFacts {
    bool exists = true;
    /// Whether records depend on each other, through a unique index beside that of their key.
    bool linked = true;
    /// Whether it is known to have an index on `_id`, or known to have none, as a time series.
    bool has_unique_ids = false;
    bool lacks_unique_ids = false;
    bool has_compound_index = true;
    bool key_is_indexed = false;
    /// Whether it is known to have a default collation.
    bool collated = false;
};

/// It tells the host which collections are linked. Until then all count as linked. Safe from any
/// thread.
class Indexes {
public:
    using Age = std::chrono::steady_clock::duration;
    /// How old the knowledge may be, where no order of writes depends on it.
    static constexpr std::chrono::seconds usual_age{1};

    explicit Indexes(plugin::Links host) : host_(host) { host_.set_linked(true); }

    /// Asks the server unless the last answer is younger than `max_age`, since anyone can make an
    /// index at any time. `key_path` is the field that holds the key.
    IndexFacts of(Connection& connection, const std::string& collection, std::string_view key_path,
                  Age max_age);

private:
    struct Answer {
        IndexFacts facts;
        std::chrono::steady_clock::time_point asked;
    };

    plugin::Links host_;
    std::mutex mutex_;
    std::map<std::string, Answer> answers_;
};

/// Whether the index that the server would take for this filter and an order by `path` proves that
/// no document has an array at that path, or on the way to it. No filter can show that quickly.
bool index_rules_out_arrays(Connection& connection, const std::string& collection,
                            const Value& filter, std::string_view path);

}  // namespace sheaf::mongo
