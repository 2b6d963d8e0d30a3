// What the five structures, and their batches, have in common.
#pragma once

#include <sheaf/call_options.hpp>
#include <sheaf/future.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

namespace sheaf {

namespace detail {
struct CollectionInfo;
struct StructureAccess;
class WriteBuffer;
}  // namespace detail

/// A cheap handle, safe to copy and to use from any thread. It may outlive its store, and then
/// its calls fail as `closed`. Calls that return a Future report every failure through it.
///
/// Single calls are queued when batching is on. Within a group, those on one structure take effect
/// in the order in which they were made.
class Structure {
public:
    [[nodiscard]] const std::string& name() const noexcept;
    /// How many entries it holds.
    Future<std::uint64_t> size(const CallOptions& options = no_options) const;

protected:
    Structure(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : context_(std::move(context)), info_(&info) {}

private:
    friend struct detail::StructureAccess;

    detail::Ref<detail::Context> context_;
    const detail::CollectionInfo* info_;
};

/// Writes that are held in memory, unseen by any read, until `commit` stores them in one
/// transaction. Destroying a batch discards them. It is for one thread at a time.
///
/// A write that is invalid, or that would take the batch past `Limits::bulk_bytes`, throws at once
/// and leaves the batch as it was. A write after `commit` throws `bad_request`.
class StructureBatch {
public:
    StructureBatch(StructureBatch&& other) noexcept;
    StructureBatch& operator=(StructureBatch&& other) noexcept;
    StructureBatch(const StructureBatch&) = delete;
    StructureBatch& operator=(const StructureBatch&) = delete;

    /// How many writes it holds.
    [[nodiscard]] std::size_t size() const noexcept;
    /// The memory that they take, which is what the limit counts: their keys, values and bytes,
    /// and a few hundred bytes for each.
    [[nodiscard]] std::size_t bytes() const noexcept;

    /// Stores all of the writes or none, and ends the batch. An empty one calls no plugin.
    /// It keeps its place among the calling thread's other calls in its group.
    /// Of the options, it reads `group` and `timeout`.
    [[nodiscard]] Future<void> commit(const CallOptions& options = no_options);

protected:
    explicit StructureBatch(const Structure& structure);
    ~StructureBatch();

    /// Throws `bad_request` once the batch has ended.
    [[nodiscard]] detail::WriteBuffer& buffer() const;

private:
    std::unique_ptr<detail::WriteBuffer> buffer_;
};

namespace detail {

template <class Batch, class Fill>
Future<void> fill_and_commit(Batch batch, Fill&& fill, const CallOptions& options) {
    std::forward<Fill>(fill)(batch);
    return batch.commit(options);
}

}  // namespace detail
}  // namespace sheaf
