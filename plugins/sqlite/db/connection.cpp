#include "db/connection.hpp"

#include "db/format.hpp"
#include "db/names.hpp"

#include <algorithm>

namespace sheaf::sqlite {
namespace {

// Users choose the shapes of queries and of mapped items, so there is no natural bound.
constexpr std::size_t max_cached_statements = 512;

}  // namespace

Connection::Connection(const std::string& path, Access access, const std::string& uri_parameters) {
    const bool is_uri = !uri_parameters.empty();
    const auto name = is_uri ? "file:" + escape_name(path) + "?" + uri_parameters : path;
    const int mode = (access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) |
                     (access == Access::create ? SQLITE_OPEN_CREATE : 0) |
                     (is_uri ? SQLITE_OPEN_URI : 0) | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_EXRESCODE;
    fork_guard_.emplace(path, [&] {
        sqlite3* opened = nullptr;
        const int result = sqlite3_open_v2(name.c_str(), &opened, mode, nullptr);
        handle_.reset(opened);
        if (result != SQLITE_OK) {
            throw SqliteError(opened, result);
        }
    });
}

Connection::~Connection() {
    clear_caches();
}

sqlite3_file* Connection::file() const noexcept {
    sqlite3_file* opened = nullptr;
    sqlite3_file_control(handle(), "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&opened));
    return opened;
}

void Connection::configure(const FileOptions& options) {
    execute("PRAGMA foreign_keys = ON; PRAGMA synchronous = " + options.synchronous +
            "; PRAGMA cache_size = -" + std::to_string(options.cache_size / 1024));
    if (options.max_size > 0) {
        const auto pages = std::clamp<std::int64_t>(options.max_size / integer("PRAGMA page_size"),
                                                    1, 0xFFFF'FFFE);
        execute("PRAGMA max_page_count = " + std::to_string(pages));
    }
}

void Connection::execute(const std::string& sql) {
    altered_ = true;
    ++context_.writes;
    if (const int result = sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr);
        result != SQLITE_OK) {
        throw SqliteError(handle(), result);
    }
}

Statement& Connection::cached(std::string_view sql) {
    const auto found = statements_.find(sql);
    if (found != statements_.end()) {
        return found->second;
    }
    return statements_.emplace(sql, prepare(sql)).first->second;
}

std::int64_t Connection::integer(std::string_view sql) {
    auto rows = cached(sql).query();
    return rows.next() ? rows.integer(0) : 0;
}

bool Connection::has_table(std::string_view name) {
    return cached("SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ?")
        .query(name)
        .next();
}

void Connection::define(const char* name, int arity,
                        void (*function)(sqlite3_context*, int, sqlite3_value**)) {
    if (std::ranges::find(functions_, name) != functions_.end()) {
        return;
    }
    const int result = sqlite3_create_function(
        handle(), name, arity, SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_DIRECTONLY, nullptr,
        function, nullptr, nullptr);
    if (result != SQLITE_OK) {
        throw SqliteError(handle(), result);
    }
    functions_.emplace_back(name);
}

void Connection::refresh_schema() {
    const auto version = integer("PRAGMA schema_version");
    if (version != schema_version_ || statements_.size() > max_cached_statements) {
        clear_caches();
        read_format(*this);
        schema_version_ = version;
    }
    altered_ = false;
}

void Connection::rolled_back() noexcept {
    if (altered_) {
        clear_caches();
    }
}

void Connection::rollback() noexcept {
    if (in_transaction()) {
        sqlite3_exec(handle(), "ROLLBACK", nullptr, nullptr, nullptr);
    }
    rolled_back();
}

void Connection::clear_caches() noexcept {
    while (!locals_.empty()) {
        locals_.pop_back();
    }
    statements_.clear();
    schema_version_ = -1;
}

}  // namespace sheaf::sqlite
