// Answers to queries and to `find_all_by`.
#pragma once

#include "records/records.hpp"

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::sqlite {

/// The items that one operation selects, or why they cannot be had.
class Selection {
public:
    void add(std::string_view item) {
        texts_ += item;
        ends_.push_back(texts_.size());
    }
    void set_page(Page page) { page_ = std::move(page); }
    void fail(const Error& error) { error_ = error; }
    void resolve(const plugin::Operation& op) const;

private:
    std::string texts_;
    std::vector<std::size_t> ends_;
    std::optional<Page> page_;
    std::optional<Error> error_;
};

/// A selection for each operation, in order. All `find_all_by` on one field of one collection
/// share one query. It throws only if a failure has ended the connection's transaction.
std::vector<std::shared_ptr<Selection>> select_all(const Records& records, Connection& connection,
                                                   std::span<const plugin::Operation> ops);

}  // namespace sheaf::sqlite
