// Times as RFC 3339 writes them.
#pragma once

#include <sheaf/structures/value.hpp>

#include <string>
#include <string_view>

namespace sheaf::cli {

/// As in 2026-03-01T09:30:00.000000Z. Throws `bad_request` beyond the years 0 to 9999.
std::string format_time(Timestamp time);

/// Also takes a space for the T, a time without seconds, and an offset without its colon.
/// A time without an offset is UTC if `assume_utc` is set. Throws `bad_request`.
Timestamp parse_time(std::string_view text, bool assume_utc);

}  // namespace sheaf::cli
