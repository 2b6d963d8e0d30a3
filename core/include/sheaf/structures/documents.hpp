// Items that can be searched by their text and by a vector.
#pragma once

#include <sheaf/item.hpp>
#include <sheaf/structures/stream.hpp>
#include <sheaf/structures/structure.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

struct DocumentEntry {
    std::string key;
    Item item;
    /// Empty if it has none.
    std::vector<float> vector;
};

struct Hit {
    std::string key;
    /// Higher is better, except under Metric::l2, where it is the distance.
    double score = 0;
    Item item;
};

enum class Syntax : std::uint8_t {
    /// Words, of which a document needs at least one. No character is an operator.
    plain,
    /// SQLite's FTS5 query language: AND, OR, NOT, NEAR, "phrases" and prefixes*.
    fts5,
};

enum class Metric : std::uint8_t { cosine, dot, l2 };

struct TextSearch {
    std::size_t limit = 10;
    Syntax syntax = Syntax::plain;
};

struct FuzzySearch {
    std::size_t limit = 10;
};

struct VectorSearch {
    std::size_t limit = 10;
    Metric metric = Metric::cosine;
};

class DocumentsBatch : public StructureBatch {
public:
    void index(std::string_view item, std::span<const float> vector = {});

private:
    friend class Documents;

    explicit DocumentsBatch(const Structure& structure) : StructureBatch(structure) {}
};

/// The same name also works as a Collection, whose writes are indexed too. Searches give the best
/// hit first, and fail as `unsupported` on a backend that has none.
class Documents : public Structure {
public:
    /// Stores an item under the key in its key field, indexes every string in it, and replaces all
    /// that the key had, its vector too. An item without a key gets one from the collection's
    /// sequence, or else a UUID. A collection's vectors are finite and of one size.
    Future<void> index(std::string_view item, std::span<const float> vector = {},
                       const CallOptions& options = no_options) const;
    Future<std::optional<Item>> get(Key key, const CallOptions& options = no_options) const;
    /// Gives whether the key was there.
    Future<bool> drop(Key key, const CallOptions& options = no_options) const;
    /// In key order.
    [[nodiscard]] Stream<Item> items(std::size_t page_size = default_page_size,
                                     const CallOptions& options = no_options) const;
    /// The same with their vectors. It fails as `unsupported` if the plugin does not give those.
    [[nodiscard]] Stream<DocumentEntry> entries(std::size_t page_size = default_page_size,
                                                const CallOptions& options = no_options) const;

    /// Ranks by BM25, without regard to case or accents.
    Future<std::vector<Hit>> search(std::string_view text, const TextSearch& how = {},
                                    const CallOptions& options = no_options) const;
    /// Tolerates typos. Scores are from 0 to 1.
    Future<std::vector<Hit>> search_fuzzy(std::string_view text, const FuzzySearch& how = {},
                                          const CallOptions& options = no_options) const;
    /// The exact nearest neighbours among the documents that have a vector.
    Future<std::vector<Hit>> search_vector(std::span<const float> vector,
                                           const VectorSearch& how = {},
                                           const CallOptions& options = no_options) const;

    [[nodiscard]] DocumentsBatch batched() const { return DocumentsBatch(*this); }
    /// Commits when `fill` returns. If it throws, nothing is written and the exception passes on.
    template <std::invocable<DocumentsBatch&> Fill>
    [[nodiscard]] Future<void> batched(Fill&& fill, const CallOptions& options = no_options) const {
        return detail::fill_and_commit(batched(), std::forward<Fill>(fill), options);
    }

private:
    friend class Store;

    Documents(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : Structure(std::move(context), info) {}
};

}  // namespace sheaf
