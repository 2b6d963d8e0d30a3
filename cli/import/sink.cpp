#include "import/sink.hpp"

#include "formats/members.hpp"
#include "import/record_writer.hpp"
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

std::unique_ptr<Sink> open_record_sink(const Destination& to, bool atomic) {
    // What keeps a plugin from answering will be reported for the rows.
    const auto answer = to.store.columns(to.collection).try_get();
    const auto columns = read_declared_columns(answer ? answer.value().json() : Json());
    auto writer = atomic ? atomic_writer(to, !columns.empty()) : upsert_writer(to);
    if (to.store.collection(to.collection).kind() == CollectionKind::documents) {
        return documents_sink(to, std::move(writer));
    }
    if (std::ranges::any_of(columns, [](const auto& column) { return !column.parent.empty(); })) {
        return linked_rows_sink(to, columns, std::move(writer));
    }
    return std::make_unique<PlainRecordSink>(to, std::move(writer));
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
