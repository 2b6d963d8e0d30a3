// One connection to the file, with what it remembers about the schema.
#pragma once

#include "db/fork_guard.hpp"
#include "db/statement.hpp"

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::sqlite {

/// How connections are opened.
struct FileOptions {
    /// In UTF-8.
    std::string path;
    std::string synchronous;
    /// Both in bytes. A `max_size` of 0 is no limit.
    std::int64_t cache_size = 0;
    std::int64_t max_size = 0;
};

/// For one thread at a time.
///
/// References from `cached` and `local` last for one operation, or one atomic call: between those
/// a rollback or another process may change the schema, and then both are emptied.
class Connection {
public:
    /// Only `create` makes a missing file. It and `write` fall back to reading if the file allows
    /// no more.
    enum class Access : std::uint8_t { read, write, create };

    /// Reads nothing from the file yet, so it never waits. `uri_parameters` are SQLite's, such as
    /// "immutable=1". Throws for a file that was inherited open through fork().
    Connection(const std::string& path, Access access, const std::string& uri_parameters = {});
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection();

    [[nodiscard]] sqlite3* handle() const noexcept { return handle_.get(); }
    /// The full path, with links followed.
    [[nodiscard]] std::string path() const { return sqlite3_db_filename(handle(), "main"); }
    /// SQLite's own handle on the file. To close another would drop the process's locks on it.
    [[nodiscard]] sqlite3_file* file() const noexcept;
    void configure(const FileOptions& options);

    /// Runs statements that take no parameters and are not worth keeping. All DDL goes here.
    void execute(const std::string& sql);
    [[nodiscard]] Statement prepare(std::string_view sql) const {
        return {handle(), sql, context_};
    }
    /// The statement for that text, prepared once.
    Statement& cached(std::string_view sql);
    /// The first column of the first row, or 0.
    std::int64_t integer(std::string_view sql);
    /// It asks SQLite each time; keep the answer in a `local`.
    bool has_table(std::string_view name);

    /// Makes a scalar function known, unless it is already. No schema may use it, since other
    /// programs must be able to work with the file.
    void define(const char* name, int arity,
                void (*function)(sqlite3_context*, int, sqlite3_value**));

    /// This connection's one T, made on first use from the arguments. It is the place for
    /// statements and for facts about the schema.
    template <class T, class... Arguments>
    T& local(Arguments&&... arguments) {
        for (const auto& [type, object] : locals_) {
            if (type == &type_tag<T>) {
                return *static_cast<T*>(object.get());
            }
        }
        const auto object = std::make_shared<T>(std::forward<Arguments>(arguments)...);
        locals_.emplace_back(&type_tag<T>, object);
        return *object;
    }

    /// See `StatementContext::after_step`.
    void after_each_step(std::function<void()> check) { context_.after_step = std::move(check); }
    /// Takes the latest statement out of `writes`, for a caller who knows that it changed nothing.
    void discount_write() noexcept { --context_.writes; }

    // The rest is for the writer and the readers.

    /// How many statements have been started that may have changed the file. SQLite's own count of
    /// changes cannot serve: it is 0 for a statement that fails in a function, though SQLite may
    /// keep what that had written, and it leaves out REPLACE, AUTOINCREMENT and the schema.
    [[nodiscard]] std::uint64_t writes() const noexcept { return context_.writes; }
    [[nodiscard]] bool in_transaction() const noexcept {
        return sqlite3_get_autocommit(handle()) == 0;
    }
    /// Call it first in each transaction. Throws if the file has become one of a newer format.
    void refresh_schema();
    /// Call it after each rollback, also to a savepoint.
    void rolled_back() noexcept;
    /// Rolls back the open transaction, if there is one.
    void rollback() noexcept;

private:
    struct Close {
        void operator()(sqlite3* handle) const noexcept { sqlite3_close_v2(handle); }
    };

    // Not const, so that no linker folds two of them into one.
    template <class T>
    static inline char type_tag = 0;

    void clear_caches() noexcept;

    /// It outlasts the handle.
    std::optional<ForkGuard> fork_guard_;
    std::unique_ptr<sqlite3, Close> handle_;
    std::map<std::string, Statement, std::less<>> statements_;
    std::vector<std::pair<const void*, std::shared_ptr<void>>> locals_;
    std::vector<std::string> functions_;
    std::int64_t schema_version_ = -1;
    mutable StatementContext context_;
    bool altered_ = false;
};

}  // namespace sheaf::sqlite
