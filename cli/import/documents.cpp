// Importing documents, with the vectors that their rows may have.
#include "export/vector_member.hpp"
#include "import/batch_writer.hpp"
#include "import/held_rows.hpp"
#include "import/record_writer.hpp"

#include <sheaf/structures.hpp>

#include <utility>

namespace sheaf::cli {
namespace {

class DocumentsSink final : public Sink {
public:
    DocumentsSink(const Destination& destination, std::unique_ptr<RecordWriter> writer)
        : to_(destination), writer_(std::move(writer)) {}

    void add(const Row& row) override {
        key_of(row, to_);
        if (!to_.atomic) {
            write(row);
            return;
        }
        has_vectors_ = !document_parts(row.json).vector.empty() || has_vectors_;
        held_.add(row);
    }

    void finish() override {
        if (to_.atomic && to_.report.has_failures()) {
            return;
        }
        // A bulk has no place for a vector, and only bulks join a session.
        if (has_vectors_) {
            write_one_batch();
            return;
        }
        held_.for_each(
            [this](const Row& row) { write_held(to_.report, row.line, [&] { write(row); }); });
        writer_->finish();
    }

private:
    void write(const Row& row) {
        const auto parts = document_parts(row.json);
        writer_->write({.line = row.line, .json = parts.item, .vector = parts.vector});
    }

    void write_one_batch() {
        BatchWriter<DocumentsBatch> writer(
            to_, [this] { return to_.store.documents(to_.collection).batched(); });
        held_.for_each([&](const Row& row) {
            write_held(to_.report, row.line, [&] {
                const auto parts = document_parts(row.json);
                writer.add(line_name(row.line),
                           [&](DocumentsBatch& batch) { batch.index(parts.item, parts.vector); });
                to_.report.note_key(Json(parts.item)[to_.key_field], row.line);
            });
        });
        writer.finish();
        to_.report.print_replaced();
    }

    const Destination& to_;
    std::unique_ptr<RecordWriter> writer_;
    HeldRows held_;
    bool has_vectors_ = false;
};

}  // namespace

std::unique_ptr<Sink> documents_sink(const Destination& destination,
                                     std::unique_ptr<RecordWriter> writer) {
    return std::make_unique<DocumentsSink>(destination, std::move(writer));
}

}  // namespace sheaf::cli
