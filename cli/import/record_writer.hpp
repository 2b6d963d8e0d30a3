// What stores the rows of records and documents, in the order in which it gets them.
#pragma once

#include "formats/declared_columns.hpp"
#include "import/sink.hpp"

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace sheaf::cli {

struct RecordRow {
    /// A row in a cycle of references is written twice, and counts the second time. For the
    /// atomic writer that may be `links`, which has only the key and the columns that were left
    /// open.
    enum class Pass : std::uint8_t { only, first, second, links };

    std::size_t line = 0;
    /// An object that `key_of` accepts.
    std::string_view json;
    /// A document's. Only the writer that is not atomic stores it.
    std::span<const float> vector{};
    Pass pass = Pass::only;
    /// Whether this import has written the row's key before, if that is known.
    std::optional<bool> key_was_written{};
};

class RecordWriter {
public:
    RecordWriter() = default;
    RecordWriter(const RecordWriter&) = delete;
    RecordWriter& operator=(const RecordWriter&) = delete;
    virtual ~RecordWriter() = default;

    /// Throws an Error for a row that is plainly bad. What the backend refuses goes to the report.
    virtual void write(const RecordRow& row) = 0;
    /// Writes the rest, and waits.
    virtual void finish() = 0;
};

std::unique_ptr<RecordWriter> upsert_writer(const Destination& destination);
/// `columns` is empty unless the collection declares them.
std::unique_ptr<RecordWriter> atomic_writer(const Destination& destination,
                                            const std::vector<DeclaredColumn>& columns);

/// For a table whose rows refer to each other: holds all rows, and writes parents first.
std::unique_ptr<Sink> linked_rows_sink(const Destination& destination,
                                       const std::vector<DeclaredColumn>& columns,
                                       std::unique_ptr<RecordWriter> writer);
/// Takes each row's vector out of it, and stores the two together.
std::unique_ptr<Sink> documents_sink(const Destination& destination,
                                     std::unique_ptr<RecordWriter> writer);

}  // namespace sheaf::cli
