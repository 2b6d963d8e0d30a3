// The records that some writes may have changed, and that a cache must therefore drop.
#pragma once

#include "ops/request.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::detail {

/// Beyond a bound it remembers only the collection, so a long session stays small.
class WrittenKeys {
public:
    /// For each collection its keys, or nothing if any key may have been written.
    using Keys = std::map<const CollectionInfo*, std::optional<std::vector<std::string>>>;

    /// It ignores a request that changes no record. `outcome` has the key that a backend assigned.
    void add(const Request& request, const Outcome& outcome = {});
    [[nodiscard]] const Keys& keys() const noexcept { return keys_; }

private:
    Keys keys_;
};

}  // namespace sheaf::detail
