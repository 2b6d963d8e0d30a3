// The distinct words of a collection, found by their trigrams.
#pragma once

#include "db/connection.hpp"

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace sheaf::sqlite {

/// By how much the number of uses of each word changes.
class WordCounts {
public:
    /// Adds `change` for each of the space-separated words.
    void add(std::string_view words, std::int64_t change);
    [[nodiscard]] std::size_t size() const noexcept { return changes_.size(); }

private:
    friend class Vocabulary;

    struct Hash : std::hash<std::string_view> {
        using is_transparent = void;
    };

    std::unordered_map<std::string, std::int64_t, Hash, std::equal_to<>> changes_;
};

/// Trigrams are indexed once for each word, not for each document that has it. That keeps writes
/// cheap, and a long document does not resemble every query.
class Vocabulary {
public:
    struct Variant {
        std::string word;
        /// From 0 to 1.
        double similarity = 0;
    };

    static std::string schema(std::string_view collection);
    Vocabulary(Connection& connection, std::string_view collection);

    /// Adds the words that are new, and removes those that are no longer used.
    void apply(const WordCounts& counts);
    /// The word itself, and the known words that it may be a misspelling of, the likeliest first.
    std::vector<Variant> variants(std::string_view word);

private:
    struct Candidate {
        std::int64_t id;
        double overlap;
    };

    std::vector<Candidate> candidates(std::u32string_view letters);

    Statement find_;
    Statement word_;
    Statement last_id_;
    Statement insert_;
    Statement update_;
    Statement delete_;
    Statement with_trigram_;
    Statement insert_trigrams_;
    Statement delete_trigrams_;
};

}  // namespace sheaf::sqlite
