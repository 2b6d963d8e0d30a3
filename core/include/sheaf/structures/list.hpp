// A sequence of JSON values.
#pragma once

#include <sheaf/structures/stream.hpp>
#include <sheaf/structures/structure.hpp>
#include <sheaf/structures/value.hpp>

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

/// It leaves the order that the same single calls would. There is no insert by index, since what
/// an index means is not known until the commit.
class ListBatch : public StructureBatch {
public:
    void push(std::string_view value);
    void prepend(std::string_view value);

private:
    friend class List;

    explicit ListBatch(const Structure& structure) : StructureBatch(structure) {}
};

/// Values go in as JSON text. An index counts from 0, or from the end if it is negative.
class List : public Structure {
public:
    Future<void> push(std::string_view value, const CallOptions& options = no_options) const;
    Future<void> prepend(std::string_view value, const CallOptions& options = no_options) const;
    /// Puts the value before the one at `index`, or at the nearer end if there is none.
    Future<void> insert(std::int64_t index, std::string_view value,
                        const CallOptions& options = no_options) const;

    /// Each gives nothing if the list is empty.
    Future<std::optional<Value>> pop_back(const CallOptions& options = no_options) const;
    Future<std::optional<Value>> pop_front(const CallOptions& options = no_options) const;

    /// Nothing if the index is out of range.
    Future<std::optional<Value>> at(std::int64_t index,
                                    const CallOptions& options = no_options) const;
    /// From `start` up to but without `stop`, or to the end. Both are clamped to the list.
    Future<std::vector<Value>> slice(std::int64_t start, std::optional<std::int64_t> stop = {},
                                     const CallOptions& options = no_options) const;
    /// From the front. It pages by index, so a write meanwhile, except at the back, shifts it.
    [[nodiscard]] Stream<Value> values(std::size_t page_size = default_page_size,
                                       const CallOptions& options = no_options) const;

    [[nodiscard]] ListBatch batched() const { return ListBatch(*this); }
    /// Commits when `fill` returns. If it throws, nothing is written and the exception passes on.
    template <std::invocable<ListBatch&> Fill>
    [[nodiscard]] Future<void> batched(Fill&& fill, const CallOptions& options = no_options) const {
        return detail::fill_and_commit(batched(), std::forward<Fill>(fill), options);
    }

private:
    friend class Store;

    List(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : Structure(std::move(context), info) {}
};

}  // namespace sheaf
