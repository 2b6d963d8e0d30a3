#include "import/report.hpp"

#include "io/terminal.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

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

template <class Action>
void ImportReport::use_keys(Action action) {
    try {
        if (keys_) {
            action(*keys_);
        }
    } catch (const FatalError& error) {
        keys_.reset();
        print_diagnostic(fmt::format("note: {}: rows with the same key are not reported: {}",
                                     source_, error.what()));
    }
}

void ImportReport::note_key(std::string_view key, std::size_t line) {
    use_keys([&](SortedRows& keys) {
        std::array<char, 2 * NumberKey::size> row{};
        NumberKey(keys.size()).text().copy(row.data(), NumberKey::size);
        NumberKey(line).text().copy(&row[NumberKey::size], NumberKey::size);
        keys.add(key, {row.data(), row.size()});
    });
}

void ImportReport::note_key(Json key, std::size_t line) {
    if (const auto text = key.key_text()) {
        note_key(*text, line);
    }
}

void ImportReport::print_replaced() {
    std::uint64_t replaced = 0;
    std::optional<std::string> last_key;
    std::uint64_t last_line = 0;
    const auto compare = [&](std::string_view key, std::string_view row) {
        if (NumberKey::read(row) >= stored_) {
            return;
        }
        const auto line = NumberKey::read(row.substr(NumberKey::size));
        if (last_key == key) {
            ++replaced;
            print_diagnostic(fmt::format(
                "note: {}, line {}: it replaced the row of line {}, which has the same key {}",
                source_, std::max(line, last_line), std::min(line, last_line), excerpt(key)));
        }
        last_key = key;
        last_line = line;
    };
    use_keys([&](SortedRows& keys) {
        if (keys.may_repeat_keys()) {
            keys.for_each(compare);
        }
    });
    if (replaced > 1) {
        print_diagnostic(
            fmt::format("note: {} of the stored rows were replaced by later ones", replaced));
    }
}

void ImportReport::fail(std::string_view where, std::string_view problem, std::uint64_t rows) {
    failed_ += rows;
    if (quiet_) {
        return;
    }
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

bool ImportReport::try_quietly(const std::function<void()>& store_all) {
    quiet_ = true;
    store_all();
    quiet_ = false;
    if (!has_failures()) {
        return true;
    }
    *this = ImportReport(source_);
    return false;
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
