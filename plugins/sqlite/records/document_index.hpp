// How collections of the kind `documents` keep their search indexes current.
#pragma once

#include "run/transaction.hpp"

#include <sheaf/sdk/operation.hpp>

#include <cstdint>
#include <optional>
#include <string_view>

namespace sheaf::sqlite {

/// One write to a collection's records table.
struct RecordChange {
    /// The row's `id`. It stays while the key exists, and may be used again after a removal.
    std::int64_t id = 0;
    std::string_view key;
    /// The item; `before` is absent for a new record, and `after` for a removed one.
    std::optional<std::string_view> before;
    std::optional<std::string_view> after;
};

/// Documents are records, in the same kind of table. This is told of each write to them.
class DocumentIndex {
public:
    DocumentIndex() = default;
    DocumentIndex(const DocumentIndex&) = delete;
    DocumentIndex& operator=(const DocumentIndex&) = delete;
    virtual ~DocumentIndex() = default;

    /// Runs on the writer, just after the row was written, under the rules of a Work: throwing
    /// fails `op` and undoes the write.
    virtual void changed(Transaction& transaction, const plugin::Operation& op,
                         const RecordChange& change) = 0;
};

}  // namespace sheaf::sqlite
