// Importing into a table whose rows refer to each other.
#include "formats/cell_types.hpp"
#include "import/held_rows.hpp"
#include "import/record_writer.hpp"
#include "import/references.hpp"
#include "import/stored_rows.hpp"
#include "io/terminal.hpp"

#include <sheaf/sdk/edit.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

std::vector<Link> links_among(const std::vector<DeclaredColumn>& columns) {
    std::vector<Link> links;
    for (const auto& column : columns) {
        links.insert(links.end(), column.links.begin(), column.links.end());
    }
    return links;
}

class LinkedRowsSink final : public Sink {
public:
    LinkedRowsSink(const Destination& destination, std::vector<DeclaredColumn> columns,
                   std::unique_ptr<RecordWriter> writer)
        : to_(destination),
          writer_(std::move(writer)),
          columns_(std::move(columns)),
          links_(links_among(columns_)),
          references_(links_, to_.key_field) {}

    void add(const Row& row) override {
        key_of(row, to_);
        rows_.add(row);
        references_.add(Json(row.json));
    }

    void finish() override {
        if (!to_.atomic || !to_.report.has_failures()) {
            order_rows();
            if (to_.atomic && try_deferred_checks()) {
                return;
            }
            write_rows(*writer_, Way::open_cycles);
        }
        writer_->finish();
    }

private:
    using Index = References::Index;
    using Pass = RecordRow::Pass;
    enum class Way : std::uint8_t { file_order, parents_first, open_cycles };
    /// A row without the references that cannot hold yet, and an object that has just those.
    struct Opened {
        std::string row;
        std::string links;
    };

    void order_rows() {
        references_.match_values();
        const auto collection = to_.store.collection(to_.collection);
        references_.order_rows(
            references_.points_forward() && has_any_row(collection)
                ? find_stored_parents(to_.store, collection, links_, rows_, references_.parents())
                : std::vector<bool>(rows_.size()));
    }

    /// Where the checks are deferred to the commit, rows need not be moved, nor written twice. But
    /// while a reference dangles, each write may scan the table, so that way is preferred only
    /// where it is cheap. True if all is stored.
    bool try_deferred_checks() {
        const auto is_cheap = [this](std::uint64_t scans) {
            constexpr std::uint64_t max_scanned_rows = 20'000'000;
            return scans <= max_scanned_rows / rows_.size();
        };
        const auto succeeds = [this](Way way) {
            return to_.report.try_quietly([&] {
                const auto writer = atomic_writer(to_, columns_);
                write_rows(*writer, way);
                writer->finish();
            });
        };
        if (references_.points_forward() && is_cheap(rows_.size()) && succeeds(Way::file_order)) {
            return true;
        }
        const auto scans = writes_while_dangling();
        return scans > 0 &&
               ((!is_cheap(scans) && succeeds(Way::open_cycles)) || succeeds(Way::parents_first));
    }

    /// An upper bound, and 0 if there is no cycle.
    [[nodiscard]] std::uint64_t writes_while_dangling() const {
        std::uint64_t writes = 0;
        for (Index row = 0; row < rows_.size(); ++row) {
            for (std::size_t link = 0; link < links_.size(); ++link) {
                writes += distance_ahead(row, link);
            }
        }
        return std::min(writes, rows_.size());
    }

    /// How many turns after the row its parent is written; 0 if it comes before, or there is none.
    [[nodiscard]] Index distance_ahead(Index row, std::size_t link) const {
        const auto parent = references_.parent(row, link);
        const auto own = references_.position(row);
        return parent == References::none ? 0 : std::max(references_.position(parent), own) - own;
    }

    /// Adds by their turn: a line, the first row of the key, a pass and the JSON.
    void plan_writes(SortedRows& planned, Way way) {
        const auto count = rows_.size();
        const auto position_of = [&](Index row) {
            return way == Way::file_order ? row : references_.position(row);
        };
        // All rows of a key are known by the first of them.
        std::vector<Index> first_of_key(count);
        std::vector<bool> written_twice(count);
        Index index = 0;
        rows_.for_each([&](const Row& row) {
            const auto position = position_of(index);
            const auto earlier = references_.same_key(index);
            const bool repeats = earlier != References::none;
            first_of_key[index] = repeats ? first_of_key[earlier] : index;
            const auto plan = [&](std::uint64_t at, Pass pass, std::string_view json) {
                std::string text(NumberKey(row.line).text());
                text.append(NumberKey(first_of_key[index]).text()) += static_cast<char>(pass);
                planned.add(NumberKey(at).text(), text += json);
            };

            const auto opened =
                way == Way::open_cycles ? without_cycles(index, Json(row.json)) : std::nullopt;
            // The last row of a key must also be the last that is written.
            written_twice[index] =
                opened || (repeats && (written_twice[earlier] || position_of(earlier) > position));
            plan(position, written_twice[index] ? Pass::first : Pass::only,
                 opened ? opened->row : row.json);
            if (opened && to_.atomic && !repeats) {
                plan(count + index, Pass::links, opened->links);
            } else if (written_twice[index]) {
                plan(count + index, Pass::second, row.json);
            }
            ++index;
        });
    }

    /// Nothing if all of the row's references can hold.
    [[nodiscard]] std::optional<Opened> without_cycles(Index index, Json row) const {
        std::optional<Opened> opened;
        for (std::size_t link = 0; link < links_.size(); ++link) {
            // Without its key, a row could not be found again.
            if (distance_ahead(index, link) == 0 || !cell_of(row, to_.key_field).value.exists()) {
                continue;
            }
            for (const auto& [column, stand_in] : stand_ins(links_[link], row)) {
                if (!opened) {
                    const auto key = cell_of(row, to_.key_field).value;
                    opened = {std::string(row.text()),
                              plugin::with_member(Json("{}"), to_.key_field, key.text())};
                }
                const auto [name, value] = cell_of(row, column);
                opened->row =
                    plugin::with_member(Json(opened->row), name.string(), stand_in.text());
                opened->links = plugin::with_member(Json(opened->links), column, value.text());
            }
        }
        if (const auto types = opened ? row[stored_types_member] : Json();
            opened && types.exists()) {
            opened->links =
                plugin::with_member(Json(opened->links), stored_types_member, types.text());
        }
        return opened;
    }

    /// Null for one of the link's columns, or else the values by which the row refers to itself.
    [[nodiscard]] std::vector<std::pair<std::string, Json>> stand_ins(const Link& link,
                                                                      Json row) const {
        std::vector<std::pair<std::string, Json>> own_values;
        bool is_possible = true;
        for (std::size_t i = 0; i < link.columns.size(); ++i) {
            const auto& name = link.columns[i];
            // Other rows need a column that refers to itself, such as a tenant's.
            if (name == link.targets[i]) {
                continue;
            }
            const auto column = std::ranges::find(columns_, name, &DeclaredColumn::name);
            const bool may_change =
                column != columns_.end() && !column->generated && name != to_.key_field;
            if (may_change && column->nullable) {
                return {{name, Json("null")}};
            }
            own_values.emplace_back(name, cell_of(row, link.targets[i]).value);
            is_possible = is_possible && may_change && own_values.back().second.exists();
        }
        own_values.resize(is_possible ? own_values.size() : 0);
        return own_values;
    }

    void write_rows(RecordWriter& writer, Way way) {
        SortedRows planned(std::size_t{8} << 20U);
        plan_writes(planned, way);
        const auto total = static_cast<double>(planned.size());
        std::vector<bool> key_was_written(rows_.size());
        Progress progress("row");
        std::uint64_t done = 0;
        planned.for_each([&](std::string_view /*at*/, std::string_view text) {
            const auto key = NumberKey::read(text.substr(NumberKey::size));
            const RecordRow row{.line = static_cast<std::size_t>(NumberKey::read(text)),
                                .json = text.substr(2 * NumberKey::size + 1),
                                .pass = static_cast<Pass>(text[2 * NumberKey::size]),
                                .key_was_written = static_cast<bool>(key_was_written[key])};
            key_was_written[key] = true;
            write_held(to_.report, row.line, [&] { writer.write(row); });
            ++done;
            progress.update(done, static_cast<double>(done) / total);
        });
    }

    const Destination& to_;
    std::unique_ptr<RecordWriter> writer_;
    std::vector<DeclaredColumn> columns_;
    std::vector<Link> links_;
    HeldRows rows_;
    References references_;
};

}  // namespace

std::unique_ptr<Sink> linked_rows_sink(const Destination& destination,
                                       const std::vector<DeclaredColumn>& columns,
                                       std::unique_ptr<RecordWriter> writer) {
    return std::make_unique<LinkedRowsSink>(destination, columns, std::move(writer));
}

}  // namespace sheaf::cli
