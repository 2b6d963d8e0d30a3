#pragma once

#include <support/rig.hpp>

namespace sheaf::test {

/// A rig with a cache, whose backend holds {"id":"a","n":1}.
struct CacheRig : Rig {
    CacheRig() {
        config.cache.emplace();
        memory.put("todos", "a", item("a", 1));
    }

    static CallOptions under(FetchPolicy policy) { return {.fetch_policy = policy}; }
};

}  // namespace sheaf::test
