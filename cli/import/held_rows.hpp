// Rows that wait until the whole file has been read.
#pragma once

#include "export/sorted_rows.hpp"
#include "formats/rows.hpp"
#include "import/report.hpp"

namespace sheaf::cli {

/// Beyond a few megabytes they wait in a temporary file. Members throw FatalError.
class HeldRows {
public:
    void add(const Row& row) { rows_.add("", std::string(NumberKey(row.line).text()) += row.json); }
    [[nodiscard]] std::uint64_t size() const noexcept { return rows_.size(); }

    /// Gives them in the order added.
    template <class Take>
    void for_each(Take take) {
        rows_.for_each([&](std::string_view /*key*/, std::string_view text) {
            take(Row{
                static_cast<std::size_t>(NumberKey::read(text)), text.substr(NumberKey::size), {}});
        });
    }

private:
    SortedRows rows_{std::size_t{4} << 20U};
};

/// Lets `write` store a held row, unless the import has stopped, and reports what it throws.
template <class Write>
void write_held(ImportReport& report, std::size_t line, Write write) {
    try {
        if (!report.stopped_early()) {
            write();
        }
    } catch (const Error& error) {
        report.fail(line_name(line), error);
    }
}

}  // namespace sheaf::cli
