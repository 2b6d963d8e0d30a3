// From the outcomes of writes to a bulk's result.
#pragma once

#include "ops/request.hpp"

#include <sheaf/bulk_result.hpp>

#include <vector>

namespace sheaf::detail {

class ResultBuilder {
public:
    /// `keyless` is as in BulkDraft. Positions from `writes` on are not the caller's own writes.
    ResultBuilder(std::size_t writes, std::vector<std::size_t> keyless) noexcept
        : writes_(writes), keyless_(std::move(keyless)) {}

    /// Counts the write at `position` by its outcome in the form of `execute_bulk`.
    void count(std::size_t position, const Request& write, const Outcome& outcome);
    /// Counts a whole bulk, or notes why none of it landed. Throws `unsupported` if the backend
    /// cannot be atomic.
    void count_atomic(const std::vector<Request>& writes, const std::vector<Outcome>& outcomes);
    /// Notes a failure for which no single write is to blame.
    void fail(const Error& error);

    /// `committed` is left false.
    [[nodiscard]] BulkResult result() &&;

private:
    void fail(std::size_t position, const Error& error);

    std::size_t writes_;
    std::vector<std::size_t> keyless_;
    BulkResult result_;
};

}  // namespace sheaf::detail
