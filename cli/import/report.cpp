#include "import/report.hpp"

#include "io/terminal.hpp"

#include <fmt/core.h>

namespace sheaf::cli {
namespace {

/// So many in a row end the import, instead of a million lines that all say the same.
constexpr std::uint64_t max_backend_errors = 10;

bool is_row_error(ErrorCode code) {
    return code == ErrorCode::bad_request || code == ErrorCode::conflict ||
           code == ErrorCode::not_found || code == ErrorCode::too_large ||
           code == ErrorCode::backend;
}

}  // namespace

void ImportReport::add_stored(std::uint64_t rows) {
    stored_ += rows;
    backend_errors_ = 0;
}

void ImportReport::fail(std::string_view where, std::string_view problem, std::uint64_t rows) {
    failed_ += rows;
    print_diagnostic(fmt::format("{}{}{}: {}", source_, where.empty() ? "" : ", ", where, problem));
}

void ImportReport::fail(std::string_view where, const Error& error) {
    if (!is_row_error(error.code()) && ++backend_errors_ > max_backend_errors) {
        ++failed_;
        stop_early();
    } else {
        fail(where, describe(error));
    }
}

std::string ImportReport::summary(std::string_view noun) const {
    return fmt::format("{} stored, {}{} failed{}", format_count(stored_, noun),
                       existing_ > 0 ? fmt::format("{} already there, ", existing_) : "", failed_,
                       stopped_early_ ? "; stopped early" : "");
}

std::string line_name(std::size_t line) {
    return "line " + std::to_string(line);
}

}  // namespace sheaf::cli
