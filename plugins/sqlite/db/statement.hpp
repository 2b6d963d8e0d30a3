// Prepared statements and their rows. Every failure is thrown as a sheaf::Error.
#pragma once

#include <sheaf/error.hpp>

#include <sqlite3.h>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

namespace sheaf::sqlite {

/// A failure in SQLite's own words.
class SqliteError : public Error {
public:
    /// The connection's latest error, which had that extended result code.
    SqliteError(sqlite3* handle, int result);

    [[nodiscard]] int result() const noexcept { return result_; }
    [[nodiscard]] int primary_result() const noexcept { return result_ & 0xFF; }

private:
    int result_;
};

/// Bytes to bind as a BLOB. A plain string is bound as TEXT.
struct Blob {
    std::string_view bytes;
};

/// What a connection's statements share.
struct StatementContext {
    /// How many runs there have been of statements that can write.
    std::uint64_t writes = 0;
    /// If set, it runs after each step, before anyone sees the result. It may throw.
    std::function<void()> after_step;
};

/// One run of a statement, which is reset when this goes.
class Rows {
public:
    Rows(sqlite3_stmt* handle, const StatementContext& context) noexcept
        : handle_(handle), context_(&context) {}
    Rows(const Rows&) = delete;
    Rows& operator=(const Rows&) = delete;
    ~Rows() { sqlite3_reset(handle_); }

    /// Moves to the first or the next row. Do not call it again once it has returned false.
    bool next() {
        const int result = sqlite3_step(handle_);
        if (context_->after_step) {
            context_->after_step();
        }
        if (result != SQLITE_ROW && result != SQLITE_DONE) {
            throw SqliteError(sqlite3_db_handle(handle_), result);
        }
        return result == SQLITE_ROW;
    }

    [[nodiscard]] bool is_null(int column) const noexcept {
        return sqlite3_column_type(handle_, column) == SQLITE_NULL;
    }
    [[nodiscard]] std::int64_t integer(int column) const noexcept {
        return sqlite3_column_int64(handle_, column);
    }
    [[nodiscard]] double real(int column) const noexcept {
        return sqlite3_column_double(handle_, column);
    }
    /// TEXT or a BLOB, valid until the next row. Its data is never null.
    [[nodiscard]] std::string_view bytes(int column) const;
    [[nodiscard]] sqlite3_value* value(int column) const noexcept {
        return sqlite3_column_value(handle_, column);
    }

private:
    sqlite3_stmt* handle_;
    const StatementContext* context_;
};

/// Bound text and blobs are not copied: they must live until the run ends.
class Statement {
public:
    Statement() noexcept = default;
    Statement(sqlite3* connection, std::string_view sql, StatementContext& context);

    explicit operator bool() const noexcept { return handle_ != nullptr; }
    [[nodiscard]] sqlite3_stmt* handle() const noexcept { return handle_.get(); }

    /// Binds the arguments from ?1 on. Later parameters keep what `bind` gave them.
    template <class... Arguments>
    [[nodiscard]] Rows query(const Arguments&... arguments) {
        [[maybe_unused]] int position = 0;
        (bind(++position, arguments), ...);
        context_->writes += can_write_ ? 1 : 0;
        return {handle(), *context_};
    }
    /// Runs a write to its end, and gives the number of rows that it changed itself.
    template <class... Arguments>
    std::int64_t run(const Arguments&... arguments) {
        auto rows = query(arguments...);
        while (rows.next()) {
        }
        return sqlite3_changes64(sqlite3_db_handle(handle()));
    }

    void bind(int position, std::nullptr_t) { check(sqlite3_bind_null(handle(), position)); }
    template <std::integral T>
    void bind(int position, T number) {
        check(sqlite3_bind_int64(handle(), position, static_cast<std::int64_t>(number)));
    }
    void bind(int position, double number) {
        check(sqlite3_bind_double(handle(), position, number));
    }
    void bind(int position, std::string_view text) {
        check(sqlite3_bind_text64(handle(), position, present(text), text.size(), SQLITE_STATIC,
                                  SQLITE_UTF8));
    }
    void bind(int position, Blob blob) {
        check(sqlite3_bind_blob64(handle(), position, present(blob.bytes), blob.bytes.size(),
                                  SQLITE_STATIC));
    }
    /// For a function that asks for a pointer of that type, which must be static text.
    void bind_pointer(int position, const void* pointer, const char* type) {
        check(sqlite3_bind_pointer(handle(), position, const_cast<void*>(pointer), type, nullptr));
    }

private:
    struct Finalize {
        void operator()(sqlite3_stmt* handle) const noexcept { sqlite3_finalize(handle); }
    };

    // SQLite takes a null pointer for NULL.
    static const char* present(std::string_view bytes) noexcept {
        return bytes.data() != nullptr ? bytes.data() : "";
    }
    void check(int result) const {
        if (result != SQLITE_OK) {
            throw SqliteError(sqlite3_db_handle(handle()), result);
        }
    }

    std::unique_ptr<sqlite3_stmt, Finalize> handle_;
    StatementContext* context_ = nullptr;
    bool can_write_ = false;
};

}  // namespace sheaf::sqlite
