#include "run/database.hpp"

#include "db/format.hpp"

namespace sheaf::sqlite {

Database::Database(const FileOptions& options, std::size_t readers)
    : connection_(options.path, Connection::Access::write),
      readers_(std::in_place, options, readers) {
    open_file(connection_, options);
}

void Database::start() {
    writer_.emplace(connection_);
}

void Database::stop() noexcept {
    readers_.reset();
    writer_.reset();
}

}  // namespace sheaf::sqlite
