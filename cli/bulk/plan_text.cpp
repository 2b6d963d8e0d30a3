#include "bulk/plan_text.hpp"

#include "export/sorted_rows.hpp"

#include <sheaf/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::cli {
namespace {

/// What a bulk counts for each entry, besides its text.
constexpr std::uint64_t plan_entry_bytes = 256;

/// Counts the values in the lists of a JSON object, from text that comes in pieces.
class EntryCounter {
public:
    void scan(std::string_view text) {
        for (const char c : text) {
            if (in_string_) {
                in_string_ = c != '"' || escaped_;
                escaped_ = c == '\\' && !escaped_;
            } else if (c == '"') {
                in_string_ = true;
            } else if (c == '{' || c == '[') {
                count_ += ++depth_ == 3 ? 1 : 0;
            } else if (c == '}' || c == ']') {
                --depth_;
            }
        }
    }
    [[nodiscard]] std::uint64_t count() const { return count_; }

private:
    std::uint64_t count_ = 0;
    std::int64_t depth_ = 0;
    bool in_string_ = false;
    bool escaped_ = false;
};

}  // namespace

std::string read_plan_text(InputFile& file, std::string_view encoding, std::size_t max_bytes) {
    auto input = decode(file, encoding);
    SortedRows pieces(std::size_t{4} << 20U);
    EntryCounter entries;
    std::size_t size = 0;
    for (bool ended = false; !ended; ended = input.ended()) {
        input.fill();
        const auto piece = input.text();
        entries.scan(piece);
        size += piece.size();
        if (std::max<std::uintmax_t>(file.size(), size) + entries.count() * plan_entry_bytes >
            max_bytes) {
            throw Error(ErrorCode::too_large,
                        fmt::format("the plan is above limits.bulk_bytes, which is {} "
                                    "and counts its text and {} bytes for each entry",
                                    max_bytes, plan_entry_bytes));
        }
        pieces.add("", piece);
        input.consume(piece.size());
    }
    std::string text;
    text.reserve(size);
    pieces.for_each([&text](std::string_view /*key*/, std::string_view piece) { text += piece; });
    return text;
}

}  // namespace sheaf::cli
