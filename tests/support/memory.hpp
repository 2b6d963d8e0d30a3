// Records in a map: the backend behind in-process hooks.
#pragma once

#include <sheaf/plugin.hpp>

#include <map>
#include <mutex>
#include <optional>
#include <string>

namespace sheaf::test {

/// Safe from any thread.
class Memory {
public:
    /// Carries out a record operation and resolves it.
    void serve(const plugin::Operation& op);
    /// The same for all that are unresolved, in order.
    void serve(const plugin::Call& call);
    /// Carries out a write, but answers `outcome_unknown`.
    void serve_and_lose(const plugin::Operation& op);

    /// These two go behind the store's back. `get` gives the item's text, or "nothing".
    void put(const std::string& collection, const std::string& key, const std::string& item);
    [[nodiscard]] std::string get(const std::string& collection, const std::string& key);

private:
    using Table = std::map<std::string, std::string, std::less<>>;

    /// Gives the stored item, or nothing for a removal. Throws Error.
    std::optional<std::string> write(const plugin::Operation& op);

    std::mutex mutex_;
    std::map<std::string, Table, std::less<>> tables_;
    int assigned_ = 0;
};

}  // namespace sheaf::test
