// Which collections have records that depend on each other: those with a unique index beside that
// of their key.
#pragma once

#include "driver/connection.hpp"

#include <sheaf/plugin.hpp>

#include <chrono>
#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// It tells the host what it finds out. Until then a collection counts as linked. Safe from any
/// thread.
class Links {
public:
    using Age = std::chrono::steady_clock::duration;

    explicit Links(plugin::Links host) : host_(host) { host_.set_linked(true); }

    /// Asks the server unless the last answer is younger than `max_age`, since anyone can make an
    /// index at any time. `key_path` is the field that holds the key. In doubt, it is true.
    bool are_linked(Connection& connection, const std::string& collection,
                    std::string_view key_path, Age max_age);

private:
    struct Answer {
        bool linked = true;
        std::chrono::steady_clock::time_point asked;
    };

    plugin::Links host_;
    std::mutex mutex_;
    std::map<std::string, Answer> answers_;
};

}  // namespace sheaf::mongo
