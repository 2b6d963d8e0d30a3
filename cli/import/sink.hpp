// Where an import's rows go.
#pragma once

#include "formats/rows.hpp"
#include "import/report.hpp"

#include <sheaf/store.hpp>

#include <memory>

namespace sheaf::cli {

/// Its references must outlive the sinks that are made from it.
struct Destination {
    const Store& store;
    const Limits& limits;
    ImportReport& report;
    std::string collection;
    /// The member of a row that holds its key, or for a log its time.
    std::string key_field;
    /// Once the report has a failure, nothing is stored.
    bool atomic = false;
    /// Add rows as new ones where they cannot be matched with what is stored.
    bool append = false;
    bool assume_utc = false;
};

/// It writes one window of rows while the next is being read.
class Sink {
public:
    Sink() = default;
    Sink(const Sink&) = delete;
    Sink& operator=(const Sink&) = delete;
    virtual ~Sink() = default;

    /// Throws an Error for a row that is plainly bad. What the backend refuses goes to the report.
    virtual void add(const Row& row) = 0;
    /// Writes the rest, and waits. Throws FatalError.
    virtual void finish() = 0;
};

/// Records and documents.
std::unique_ptr<Sink> record_sink(const Destination& destination);
std::unique_ptr<Sink> atomic_record_sink(const Destination& destination);

std::unique_ptr<Sink> dict_sink(const Destination& destination);
std::unique_ptr<Sink> list_sink(const Destination& destination);
std::unique_ptr<Sink> log_sink(const Destination& destination);

/// The row's key, which is missing only for a row that may be appended. Throws `bad_request`.
Json key_of(const Row& row, const Destination& destination);

}  // namespace sheaf::cli
