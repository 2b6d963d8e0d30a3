// Which lines must wait for the ones before them.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>

namespace sheaf::cli {

/// The store orders the calls on a key within one group. A file promises more: every line sees
/// all that stand above it. This remembers what the pending lines touch, to find the lines for
/// which the store's order is not enough.
class ConflictTracker {
public:
    /// What a line reads or writes.
    struct Access {
        const std::string& collection;
        const std::string& group;
        /// Nothing for a find_all_by, and for a create that leaves its key to the store.
        std::optional<std::string> key;
        bool writes = false;
        /// A keyless create whose key comes from a sequence, so a later line can name it.
        bool numbered = false;
    };

    [[nodiscard]] bool must_wait(const Access& access) const;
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
    struct KeyAccesses {
        Groups readers;
        Groups writers;
    };
    struct CollectionAccesses {
        std::unordered_map<std::string, KeyAccesses> keys;
        Groups scanners;
        Groups writers;
        Groups sequence_writers;
        bool has_numbered = false;
    };

    std::map<std::string, CollectionAccesses, std::less<>> collections_;
};

}  // namespace sheaf::cli
