// The input of `sheaf run`: decoding, cutting into lines, and reading each operation.
#include "formats/operation_line.hpp"
#include "fuzz/cli/invariants.hpp"
#include "text/fatal_error.hpp"
#include "text/line_reader.hpp"

#include <tuple>
#include <vector>

namespace {

using namespace sheaf;
using fuzz::require;

constexpr std::size_t max_line_bytes = 400;

auto lines_of(std::string_view bytes, std::size_t step) {
    cli::MemorySource source(bytes, step);
    cli::TextInput input(source);
    cli::LineReader reader(input, max_line_bytes);
    std::vector<std::tuple<std::size_t, std::string, bool>> lines;
    try {
        while (const auto line = reader.next()) {
            require(line->text.size() <= max_line_bytes, "no line is above the limit");
            require(lines.empty() || line->number > std::get<0>(lines.back()), "line numbers rise");
            lines.emplace_back(line->number, line->text, line->too_long);
        }
    } catch (const cli::FatalError&) {
        lines.clear();
    }
    return lines;
}

void check_line(std::string_view line) {
    const bool valid = fuzz::is_json(line);
    cli::Operation operation;
    try {
        operation = cli::parse_operation(line);
    } catch (const Error& error) {
        fuzz::check_rejection(error);
        return;
    }
    require(valid, "an operation is JSON");
    require(!operation.key.exists() || operation.key.key_text(), "a key is a key");
    require(!operation.item.exists() || (operation.item.type() == Json::Type::object &&
                                         fuzz::is_json(operation.item.text())),
            "an item is an object");
    require(!operation.writes() || operation.key.exists() || operation.item.exists(),
            "a write names its record");
    require(operation.type != cli::Operation::Type::find_all_by || operation.where.size() == 1,
            "find_all_by has one condition");
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto bytes = fuzz::text_of(data, size);
    const auto lines = lines_of(bytes, std::string_view::npos);
    require(lines == lines_of(bytes, 1 + (size % 7)), "how the input arrives changes no line");
    for (const auto& line : lines) {
        check_line(std::get<1>(line));
    }
    return 0;
}
