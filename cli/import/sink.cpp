#include "import/sink.hpp"

#include "formats/members.hpp"
#include "import/held_rows.hpp"
#include "import/record_writer.hpp"
#include "import/stored_rows.hpp"
#include "io/terminal.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

/// Writes the rows as they come.
class PlainRecordSink final : public Sink {
public:
    PlainRecordSink(const Destination& destination, std::unique_ptr<RecordWriter> writer)
        : to_(destination), writer_(std::move(writer)) {}

    void add(const Row& row) override {
        key_of(row, to_);
        writer_->write({.line = row.line, .json = row.json});
    }
    void finish() override { writer_->finish(); }

private:
    const Destination& to_;
    std::unique_ptr<RecordWriter> writer_;
};

/// Holds back the rows without keys, since one could be given a key that a later row names.
class KeylessLastSink final : public Sink {
public:
    KeylessLastSink(const Destination& destination, std::unique_ptr<Sink> next)
        : to_(destination), next_(std::move(next)) {}

    void add(const Row& row) override {
        key_of(row, to_).exists() ? next_->add(row) : keyless_.add(row);
    }
    void finish() override {
        pass_on_keyless();
        next_->finish();
    }

private:
    void pass_on_keyless() {
        Progress progress("row");
        std::uint64_t done = 0;
        keyless_.for_each([&](const Row& row) {
            write_held(to_.report, row.line, [&] { next_->add(row); });
            ++done;
            progress.update(done, static_cast<double>(done) / static_cast<double>(keyless_.size()));
        });
    }

    const Destination& to_;
    std::unique_ptr<Sink> next_;
    HeldRows keyless_;
};

/// Notes the declared columns that no row with a key has.
class MissingColumnsSink final : public Sink {
public:
    MissingColumnsSink(const Destination& destination, std::vector<DeclaredColumn> columns,
                       std::unique_ptr<Sink> next)
        : to_(destination), missing_(std::move(columns)), next_(std::move(next)) {
        std::erase_if(missing_, [](const DeclaredColumn& column) { return column.generated; });
    }

    void add(const Row& row) override {
        if (!missing_.empty() && key_of(row, to_).exists()) {
            had_key_ = true;
            for (const auto& field : Json(row.json)) {
                std::erase_if(missing_, [name = field.name.string()](const DeclaredColumn& column) {
                    return equals_ignoring_case(column.name, name);
                });
            }
        }
        next_->add(row);
    }
    void finish() override {
        if (had_key_ && !missing_.empty()) {
            std::string names;
            for (const auto& column : missing_) {
                names += (names.empty() ? "" : ", ") + excerpt(column.name);
            }
            print_diagnostic("note: the file has no values for " + names +
                             "; a row replaces the stored one whole, so there they are reset");
        }
        next_->finish();
    }

private:
    const Destination& to_;
    std::vector<DeclaredColumn> missing_;
    std::unique_ptr<Sink> next_;
    bool had_key_ = false;
};

std::unique_ptr<Sink> writing_sink(const Destination& to,
                                   const std::vector<DeclaredColumn>& columns, bool atomic) {
    auto writer = atomic ? atomic_writer(to, columns) : upsert_writer(to);
    if (to.store.collection(to.collection).kind() == CollectionKind::documents) {
        return documents_sink(to, std::move(writer));
    }
    if (std::ranges::any_of(columns, [](const auto& column) { return !column.links.empty(); })) {
        return linked_rows_sink(to, columns, std::move(writer));
    }
    return std::make_unique<PlainRecordSink>(to, std::move(writer));
}

std::unique_ptr<Sink> open_record_sink(const Destination& to, bool atomic) {
    // What keeps a plugin from answering will be reported for the rows.
    const auto answer = to.store.columns(to.collection).try_get();
    const auto columns = read_declared_columns(answer ? answer.value().json() : Json());
    const bool may_reset = !columns.empty() && has_any_row(to.store.collection(to.collection));
    auto sink = writing_sink(to, columns, atomic);
    if (to.append) {
        sink = std::make_unique<KeylessLastSink>(to, std::move(sink));
    }
    if (may_reset) {
        sink = std::make_unique<MissingColumnsSink>(to, columns, std::move(sink));
    }
    return sink;
}

}  // namespace

std::unique_ptr<Sink> record_sink(const Destination& destination) {
    return open_record_sink(destination, false);
}

std::unique_ptr<Sink> atomic_record_sink(const Destination& destination) {
    return open_record_sink(destination, true);
}

Json key_of(const Row& row, const Destination& destination) {
    const Json object(row.json);
    if (object.type() != Json::Type::object) {
        reject("a row must be a JSON object");
    }
    const auto key = object[destination.key_field];
    if (key.exists() && key.type() != Json::Type::null) {
        return key;
    }
    if (!destination.append) {
        reject("it has no " + excerpt(destination.key_field) +
               "; name another field with --key, or add such rows as new ones with --append");
    }
    return {};
}

}  // namespace sheaf::cli
