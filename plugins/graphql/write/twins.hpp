// Creates of equal items without keys, whose records a read cannot tell apart.
#pragma once

#include "write/sent.hpp"

#include <list>
#include <vector>

namespace sheaf::graphql {

/// Makes known, while it lives, the items without keys that a request creates.
class KeylessGuard {
public:
    KeylessGuard(ServerFacts& facts, const Writes& writes);
    KeylessGuard(const KeylessGuard&) = delete;
    KeylessGuard& operator=(const KeylessGuard&) = delete;
    ~KeylessGuard() { all_->erase(own_); }

    /// Marks the writes whose items another request has created meanwhile.
    void mark_twins(Sent& sent) const;

private:
    std::list<KeylessItems>* all_;
    std::list<KeylessItems>::iterator own_;
};

/// Marks equal items that got one key. After one document is undone, the server may give its keys
/// to the next.
void mark_repeated_keys(std::vector<Sent>& documents);

}  // namespace sheaf::graphql
