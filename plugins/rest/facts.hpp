// What a server has shown of one collection. The options are claims; these were seen.
#pragma once

#include "options/routes.hpp"

#include <sheaf/kinds.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>

namespace sheaf::rest {

/// How the server sorts the collection's keys.
enum class KeyOrder : std::uint8_t { unknown, bytes, integers, other };

/// Only the HTTP client's thread uses them.
struct Facts {
    /// Whether records come with their keys as JSON numbers.
    std::optional<bool> integer_keys;
    /// The `type` in the envelopes of records.
    std::string type;

    /// A 404 for a plain key means that there is no such record.
    bool paths_work = false;
    /// A path has led to its own record, and not by a chance likeness of two fields.
    bool paths_use_key = false;
    /// The special characters of keys that have been found by their paths.
    std::set<char> path_characters;
    /// The list could not show whether such a key exists.
    bool is_unsearchable = false;
    /// For each filter, the longest list of values that it has honoured at both ends.
    std::map<std::string, std::size_t> filter_lengths;
    bool fetch_finds_numbers = false;
    /// A path has found a record that the list lacks.
    bool list_hides_records = false;
    /// The fields that records have only by their paths.
    std::optional<std::set<std::string>> unlisted_fields;

    bool links_work = false;
    bool total_works = false;
    bool first_page_works = false;
    KeyOrder key_order = KeyOrder::unknown;
    /// Both ends of the list have been seen sorted by the key.
    bool sorts_by_key = false;
    /// Fields by which the server has refused to sort.
    std::set<std::string> unsorted;
    /// The collection has records that look like errors.
    bool stores_complaints = false;

    /// For each kind of write to many records, that its filter has left records out.
    std::set<OpType> filter_excludes;
    /// The kinds whose route has changed a record that was not named.
    std::set<OpType> harmful;
    /// Whether a new record gets the key that its item has.
    std::optional<bool> keeps_keys;
    Put put = Put::unknown;
    /// Fields that the server keeps, and lets no client write.
    std::set<std::string> server_fields;
    /// The rows of a list of new records could not be told apart.
    bool rows_look_alike = false;

    std::set<std::string> warnings;
};

}  // namespace sheaf::rest
