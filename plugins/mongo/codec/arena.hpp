// Keeps many documents in a few blocks of memory.
#pragma once

#include "codec/value.hpp"

#include <cstring>
#include <memory>
#include <memory_resource>

namespace sheaf::mongo {

/// A Bson of its own costs each document two allocations. In a large batch, making and freeing
/// those is a noticeable part of the time.
class DocumentArena {
public:
    /// Copies it. The view is valid as long as the arena, also when that is moved.
    Value keep(const Bson& document) {
        auto raw = Value(document).raw();
        auto& bytes = raw.value.v_doc;
        void* copy = blocks_->allocate(bytes.data_len, 1);
        bytes.data = static_cast<std::uint8_t*>(std::memcpy(copy, bytes.data, bytes.data_len));
        return Value(raw);
    }

private:
    using Blocks = std::pmr::monotonic_buffer_resource;
    std::unique_ptr<Blocks> blocks_ = std::make_unique<Blocks>(std::pmr::new_delete_resource());
};

}  // namespace sheaf::mongo
