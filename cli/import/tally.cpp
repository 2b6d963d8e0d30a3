#include "import/tally.hpp"

#include "io/terminal.hpp"

#include <fmt/core.h>

namespace sheaf::cli {
namespace {

/// So many in a row end the import, instead of a million lines that all say the same.
constexpr std::uint64_t max_backend_faults = 10;

bool blames_the_row(ErrorCode code) {
    return code == ErrorCode::bad_request || code == ErrorCode::conflict ||
           code == ErrorCode::not_found || code == ErrorCode::too_large ||
           code == ErrorCode::backend;
}

}  // namespace

void Tally::stored(std::uint64_t rows) {
    stored_ += rows;
    backend_faults_ = 0;
}

void Tally::fail(std::string_view where, std::string_view problem, std::uint64_t rows) {
    failed_ += rows;
    print_diagnostic(fmt::format("{}{}{}: {}", source_, where.empty() ? "" : ", ", where, problem));
}

void Tally::fail(std::string_view where, const Error& error) {
    if (!blames_the_row(error.code()) && ++backend_faults_ > max_backend_faults) {
        ++failed_;
        give_up();
    } else {
        fail(where, describe(error));
    }
}

std::string Tally::summary(std::string_view noun) const {
    return fmt::format("{} stored, {}{} failed{}", format_count(stored_, noun),
                       found_ > 0 ? fmt::format("{} already there, ", found_) : "", failed_,
                       gave_up_ ? "; stopped early" : "");
}

std::string line_name(std::size_t line) {
    return "line " + std::to_string(line);
}

}  // namespace sheaf::cli
