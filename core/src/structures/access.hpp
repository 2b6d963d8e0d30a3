// The insides of the structures' public types.
#pragma once

#include "dispatch/pipeline.hpp"

#include <sheaf/structures/blobs.hpp>
#include <sheaf/structures/dict.hpp>
#include <sheaf/structures/documents.hpp>
#include <sheaf/structures/list.hpp>
#include <sheaf/structures/log.hpp>

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace sheaf::detail {

struct StructureAccess {
    static Pipeline& pipeline(const Structure& structure) {
        if (!structure.context_) {
            throw Error(ErrorCode::bad_request, "this structure was moved from");
        }
        return Pipeline::of(structure.context_);
    }
    static const CollectionInfo& info(const Structure& structure) noexcept {
        return *structure.info_;
    }

    /// `text` must be valid JSON.
    static Value value(std::string text) noexcept { return Value(std::move(text)); }
    template <class T>
    static Stream<T> stream(std::function<Future<std::vector<T>>()> fetch) noexcept {
        return Stream<T>(std::move(fetch));
    }

    static const auto& ttl(const Expiry& expiry) noexcept { return expiry.ttl_; }
    static const auto& time(const Expiry& expiry) noexcept { return expiry.at_; }
};

}  // namespace sheaf::detail
