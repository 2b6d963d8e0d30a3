#include "text/binary_files.hpp"

#include "text/fatal_error.hpp"
#include "text/gzip.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace sheaf::cli {
namespace {

using namespace std::string_view_literals;

struct BinaryKind {
    /// A question mark stands for any byte.
    std::string_view magic;
    std::string_view name;
    std::string_view advice = "unpack it first";
};

constexpr auto binary_kinds = std::to_array<BinaryKind>({
    {gzip_magic, "compressed with gzip twice"},
    {"PK\x03\x04", "a zip archive or a workbook (xlsx, ods)",
     "unpack it, or save the table as CSV"},
    {"PK\x05\x06", "an empty zip archive", "it holds no rows"},
    {"\xD0\xCF\x11\xE0", "a workbook (xls)", "save the table as CSV"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd"},
    {"\xFD\x37\x7A\x58\x5A", "compressed with xz"},
    {"BZh?1AY&SY", "compressed with bzip2"},
    {"\x04\x22\x4D\x18", "compressed with lz4"},
    {"7z\xBC\xAF\x27\x1C", "a 7z archive"},
    {"Rar!\x1A\x07", "a RAR archive"},
    {"PAR1\x15", "a Parquet file", "convert it to CSV or JSON Lines"},
    {"%PDF-1.", "a PDF document", "save the table as CSV"},
    {"SQLite format 3\0"sv, "a SQLite database", "name it in a config, and export from it"},
});

/// Whether they agree as far as the shorter goes.
bool agrees_with_magic(std::string_view start, std::string_view magic) {
    return std::ranges::equal(magic.substr(0, start.size()), start.substr(0, magic.size()),
                              [](char wanted, char c) { return wanted == c || wanted == '?'; });
}

}  // namespace

bool may_become_binary(std::string_view start) {
    return std::ranges::any_of(binary_kinds, [start](const BinaryKind& kind) {
        return start.size() < kind.magic.size() && agrees_with_magic(start, kind.magic);
    });
}

void refuse_binary(std::string_view start) {
    for (const auto& kind : binary_kinds) {
        if (start.size() >= kind.magic.size() && agrees_with_magic(start, kind.magic)) {
            throw FatalError("this is " + std::string(kind.name) + ", not text; " +
                             std::string(kind.advice));
        }
    }
}

}  // namespace sheaf::cli
