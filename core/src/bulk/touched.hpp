// The keys that the cache must drop.
#pragma once

#include "engine/engine.hpp"

#include <map>
#include <string>
#include <vector>

namespace sheaf::detail {

/// Beyond a bound it remembers only the collection, so a long session stays small.
class Touched {
public:
    /// `outcomes` supply the keys that the backend assigned, and may be empty.
    void add(const std::vector<Request>& writes, const std::vector<Outcome>& outcomes);
    void outdate(Engine& engine) const;

private:
    struct Keys {
        bool all = false;
        std::vector<std::string> some;
    };

    std::map<const CollectionInfo*, Keys> collections_;
};

}  // namespace sheaf::detail
