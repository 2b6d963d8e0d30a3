#include "db/statement.hpp"

#include <new>
#include <string>

namespace sheaf::sqlite {
namespace {

ErrorCode code_of(int result) {
    if (result == SQLITE_CONSTRAINT_PRIMARYKEY || result == SQLITE_CONSTRAINT_UNIQUE ||
        result == SQLITE_CONSTRAINT_ROWID) {
        return ErrorCode::conflict;
    }
    switch (result & 0xFF) {
        case SQLITE_CONSTRAINT:
        case SQLITE_MISMATCH: return ErrorCode::bad_request;
        case SQLITE_BUSY:
        case SQLITE_INTERRUPT: return ErrorCode::timeout;
        case SQLITE_TOOBIG: return ErrorCode::too_large;
        case SQLITE_CANTOPEN: return ErrorCode::unavailable;
        case SQLITE_PERM:
        case SQLITE_READONLY: return ErrorCode::unauthorized;
        default: return ErrorCode::backend;
    }
}

std::string message_of(sqlite3* handle, int result) {
    const bool is_latest = handle != nullptr && sqlite3_extended_errcode(handle) == result;
    return is_latest ? sqlite3_errmsg(handle) : sqlite3_errstr(result);
}

}  // namespace

SqliteError::SqliteError(sqlite3* handle, int result)
    : Error(code_of(result), message_of(handle, result)), result_(result) {}

std::string_view Rows::bytes(int column) const {
    const auto* data = static_cast<const char*>(sqlite3_column_blob(handle_, column));
    if (data != nullptr) {
        return {data, static_cast<std::size_t>(sqlite3_column_bytes(handle_, column))};
    }
    if (sqlite3_errcode(sqlite3_db_handle(handle_)) == SQLITE_NOMEM) {
        throw std::bad_alloc();
    }
    return "";
}

Statement::Statement(sqlite3* connection, std::string_view sql, StatementContext& context)
    : context_(&context) {
    sqlite3_stmt* handle = nullptr;
    const int result = sqlite3_prepare_v3(connection, sql.data(), static_cast<int>(sql.size()),
                                          SQLITE_PREPARE_PERSISTENT, &handle, nullptr);
    handle_.reset(handle);
    if (result != SQLITE_OK) {
        throw SqliteError(connection, result);
    }
    can_write_ = sqlite3_stmt_readonly(handle) == 0;
}

}  // namespace sheaf::sqlite
