// Importing into a table whose rows refer to each other.
#include "import/held_rows.hpp"
#include "import/record_writer.hpp"
#include "import/references.hpp"
#include "io/terminal.hpp"

#include <sheaf/sdk/edit.hpp>

#include <algorithm>
#include <iterator>
#include <utility>

namespace sheaf::cli {
namespace {

std::vector<DeclaredColumn> links_among(const std::vector<DeclaredColumn>& columns) {
    std::vector<DeclaredColumn> links;
    std::ranges::copy_if(columns, std::back_inserter(links),
                         [](const DeclaredColumn& column) { return !column.parent.empty(); });
    return links;
}

class LinkedRowsSink final : public Sink {
public:
    LinkedRowsSink(const Destination& destination, const std::vector<DeclaredColumn>& columns,
                   std::unique_ptr<RecordWriter> writer)
        : to_(destination),
          collection_(to_.store.collection(to_.collection)),
          writer_(std::move(writer)),
          links_(links_among(columns)),
          references_(links_, to_.key_field) {}

    void add(const Row& row) override {
        key_of(row, to_);
        rows_.add(row);
        references_.add(Json(row.json));
    }

    void finish() override {
        if (!to_.atomic || !to_.report.has_failures()) {
            references_.resolve();
            plan_writes();
            // Where the checks are deferred to the commit, cycles need no second writes.
            if (to_.atomic && planned_.size() > rows_.size() &&
                to_.report.try_quietly([this] { write_unchanged(); })) {
                return;
            }
            write_planned();
        }
        writer_->finish();
    }

private:
    using Index = References::Index;
    using Pass = RecordRow::Pass;

    void plan_writes() {
        const auto count = rows_.size();
        // All rows of a key are known by the first of them.
        std::vector<Index> first_of_key(count);
        std::vector<bool> written_twice(count);
        Index index = 0;
        rows_.for_each([&](const Row& row) {
            const auto position = references_.position(index);
            const auto earlier = references_.same_key(index);
            const bool repeats = earlier != References::none;
            first_of_key[index] = repeats ? first_of_key[earlier] : index;
            const auto plan = [&](std::uint64_t at, Pass pass, std::string_view json) {
                std::string text(NumberKey(row.line).text());
                text.append(NumberKey(first_of_key[index]).text()) += static_cast<char>(pass);
                planned_.add(NumberKey(at).text(), text += json);
            };

            const auto opened = without_cycles(index, row.json);
            // The last row of a key must also be the last that is written.
            written_twice[index] =
                opened ||
                (repeats && (written_twice[earlier] || references_.position(earlier) > position));
            if (written_twice[index]) {
                plan(position, Pass::first, opened ? *opened : row.json);
                plan(count + index, Pass::second, row.json);
            } else {
                plan(position, Pass::only, row.json);
            }
            ++index;
        });
    }

    /// The row with null, or else a reference to itself, in place of each reference that cannot
    /// hold yet. Nothing if it has none.
    std::optional<std::string> without_cycles(Index index, std::string_view json) {
        std::optional<std::string> opened;
        for (std::size_t i = 0; i < links_.size(); ++i) {
            const auto parent = references_.parent(index, i);
            if (parent == References::none ||
                references_.position(parent) < references_.position(index)) {
                continue;
            }
            const auto& link = links_[i];
            const Json row(json);
            const auto cell = cell_of(row, link.name);
            const auto stand_in = link.nullable ? Json("null") : cell_of(row, link.parent).value;
            // Without its key, a row could not be found again.
            if (stand_in.exists() && link.name != to_.key_field &&
                cell_of(row, to_.key_field).value.exists() && !is_stored(link.parent, cell.value)) {
                opened = plugin::with_member(opened ? Json(*opened) : row, cell.name.string(),
                                             stand_in.text());
            }
        }
        return opened;
    }

    /// A failure counts as no. If it lasts, the row's write reports it.
    bool is_stored(const std::string& column, Json value) {
        const auto has_any = [this](Query query) {
            const auto found = collection_.find_many(query.limit(1)).try_get();
            return found && !found.value().empty();
        };
        if (!had_rows_) {
            had_rows_ = has_any(Query());
        }
        return *had_rows_ && has_any(Query().where(column, value));
    }

    void write_unchanged() {
        const auto writer = atomic_writer(to_, true);
        Index index = 0;
        rows_.for_each([&](const Row& row) {
            const bool repeats = references_.same_key(index++) != References::none;
            write_held(to_.report, row.line, [&] {
                writer->write({.line = row.line, .json = row.json, .key_was_written = repeats});
            });
        });
        writer->finish();
    }

    void write_planned() {
        const auto total = static_cast<double>(planned_.size());
        std::vector<bool> key_was_written(rows_.size());
        Progress progress("row");
        std::uint64_t done = 0;
        planned_.for_each([&](std::string_view /*at*/, std::string_view text) {
            const auto key = NumberKey::read(text.substr(NumberKey::size));
            const RecordRow row{.line = static_cast<std::size_t>(NumberKey::read(text)),
                                .json = text.substr(2 * NumberKey::size + 1),
                                .pass = static_cast<Pass>(text[2 * NumberKey::size]),
                                .key_was_written = static_cast<bool>(key_was_written[key])};
            key_was_written[key] = true;
            write_held(to_.report, row.line, [&] { writer_->write(row); });
            ++done;
            progress.update(done, static_cast<double>(done) / total);
        });
    }

    const Destination& to_;
    Collection collection_;
    std::unique_ptr<RecordWriter> writer_;
    std::vector<DeclaredColumn> links_;
    HeldRows rows_;
    References references_;
    /// By their turn: a line, the first row of the key, a pass and the JSON.
    SortedRows planned_{std::size_t{8} << 20U};
    std::optional<bool> had_rows_;
};

}  // namespace

std::unique_ptr<Sink> linked_rows_sink(const Destination& destination,
                                       const std::vector<DeclaredColumn>& columns,
                                       std::unique_ptr<RecordWriter> writer) {
    return std::make_unique<LinkedRowsSink>(destination, columns, std::move(writer));
}

}  // namespace sheaf::cli
