// Reads that show what became of a write, where its reply does not.
#pragma once

#include "read/lookup.hpp"
#include "resource.hpp"

#include <optional>
#include <string_view>

namespace sheaf::rest {

/// Whether a row in the reply to a write may be an error rather than the record: it has the members
/// of one, and they came neither from the caller nor from the record as it was.
bool is_suspect(const Resource& resource, const Row& row, const KeyLookup& target);

/// Whether such a row is what the server has stored. Throws Error.
Task<bool> is_record(const Resource& resource, const Row& row);

/// For an item in a list that was refused: whether some record has its key, or else its fields, so
/// that the list may have stored it.
Task<bool> may_have_stored(const Resource& resource, Operation op);

/// For a write that the server accepted, but whose record cannot be read.
Error read_back_error(const std::optional<Error>& cause);
/// For a write that a request for many, which failed with `cause`, may have applied.
Error doubt_error(const Error& cause, std::string_view reason);

}  // namespace sheaf::rest
