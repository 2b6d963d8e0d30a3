// A collection of any kind as a stream of JSON rows.
#pragma once

#include "export/sorted_rows.hpp"

#include <sheaf/store.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Members throw an Error or a FatalError. The store must outlive it.
class ExportRows {
public:
    /// If the plugin has cursors, the whole collection is read here, and never again.
    ExportRows(const Store& store, Collection collection);

    /// How many rows there are, or 0 if that is not known.
    [[nodiscard]] std::uint64_t known_size() const { return sorted_ ? sorted_->size() : 0; }
    /// How many records the plugin could not give. Each has been reported.
    [[nodiscard]] std::uint64_t omitted() const { return omitted_; }
    /// Gives each row on one line: by key, or in a list's or a log's own order.
    void for_each(const std::function<void(std::string_view json)>& take);

private:
    void for_each_stored(const std::function<void(std::string_view json)>& take);

    const Store* store_;
    Collection collection_;
    std::optional<SortedRows> sorted_;
    std::uint64_t omitted_ = 0;
    bool gives_vectors_ = false;
};

/// The fields that lead every row. A list's rows are bare values, and have none.
std::vector<std::string> leading_fields(const Collection& collection);

}  // namespace sheaf::cli
