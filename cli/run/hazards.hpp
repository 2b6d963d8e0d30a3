// Which lines must wait for the ones before them.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>

namespace sheaf::cli {

/// The store orders the calls on a key within one group. A file promises more: every line sees
/// all that stand above it. This remembers what the unanswered lines touch, to find the lines for
/// which the store's order is not enough.
class Hazards {
public:
    /// What a line reads or writes.
    struct Access {
        const std::string& collection;
        const std::string& group;
        /// Nothing for a find_all_by, and for a create that leaves its key to the store.
        std::optional<std::string> key;
        bool writes = false;
        /// A keyless create whose key a later line can foresee.
        bool numbered = false;
    };

    [[nodiscard]] bool blocks(const Access& access) const;
    void add(const Access& access);
    void clear() { collections_.clear(); }

private:
    /// Some groups, of which only this matters: whether one differs from a given group.
    class Groups {
    public:
        void add(const std::string& group);
        [[nodiscard]] bool other_than(const std::string& group) const {
            return several_ || (first_ && *first_ != group);
        }

    private:
        std::optional<std::string> first_;
        bool several_ = false;
    };
    struct Users {
        Groups readers;
        Groups writers;
    };
    struct Uses {
        std::unordered_map<std::string, Users> keys;
        Groups scanners;
        Groups writers;
        Groups numberers;
        bool has_numbered = false;
    };

    std::map<std::string, Uses, std::less<>> collections_;
};

}  // namespace sheaf::cli
