// The insides of the public handles.
#pragma once

#include "dispatch/pipeline.hpp"

#include <sheaf/store.hpp>

namespace sheaf::detail {

struct StoreAccess {
    /// Throws `closed` for a Store that was moved from.
    static const Ref<Context>& context(const Store& store) {
        if (!store.context_) {
            throw Error(ErrorCode::closed, "this store was moved from");
        }
        return store.context_;
    }
    static Pipeline& pipeline(const Store& store) { return Pipeline::of(context(store)); }
};

struct CollectionAccess {
    static Collection make(Ref<Context> context, const CollectionInfo& info) noexcept {
        return {std::move(context), info};
    }
    static Pipeline& pipeline(const Collection& collection) noexcept {
        return Pipeline::of(collection.context_);
    }
    static const CollectionInfo& info(const Collection& collection) noexcept {
        return *collection.info_;
    }
};

}  // namespace sheaf::detail
