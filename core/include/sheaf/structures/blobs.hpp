// Raw bytes by key, with metadata.
#pragma once

#include <sheaf/item.hpp>
#include <sheaf/structures/stream.hpp>
#include <sheaf/structures/structure.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf {

struct Blob {
    std::string bytes;
    Item metadata;
};

/// A blob without its bytes.
struct BlobInfo {
    std::string key;
    std::uint64_t size = 0;
    Item metadata;
};

class BlobsBatch : public StructureBatch {
public:
    void put(Key key, std::string_view bytes, std::string_view metadata = "{}");

private:
    friend class Blobs;

    explicit BlobsBatch(const Structure& structure) : StructureBatch(structure) {}
};

class Blobs : public Structure {
public:
    /// Replaces what the key held. `metadata` is a JSON object.
    Future<void> put(Key key, std::string_view bytes, std::string_view metadata = "{}",
                     const CallOptions& options = no_options) const;
    Future<std::optional<Blob>> get(Key key, const CallOptions& options = no_options) const;
    /// Gives whether the key was there.
    Future<bool> erase(Key key, const CallOptions& options = no_options) const;
    /// In key order.
    [[nodiscard]] Stream<BlobInfo> entries(std::size_t page_size = default_page_size,
                                           const CallOptions& options = no_options) const;

    [[nodiscard]] BlobsBatch batched() const { return BlobsBatch(*this); }
    /// Commits when `fill` returns. If it throws, nothing is written and the exception passes on.
    template <std::invocable<BlobsBatch&> Fill>
    [[nodiscard]] Future<void> batched(Fill&& fill, const CallOptions& options = no_options) const {
        return detail::fill_and_commit(batched(), std::forward<Fill>(fill), options);
    }

private:
    friend class Store;

    Blobs(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : Structure(std::move(context), info) {}
};

}  // namespace sheaf
