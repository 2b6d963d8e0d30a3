#include "db/format.hpp"

#include <chrono>
#include <string>
#include <thread>

namespace sheaf::sqlite {
namespace {

// SQLite's busy handler does not serve here: it is skipped where a reader wants to become a
// writer, and that is how processes meet when they race to create the file.
void retry_while_busy(Connection& connection, const std::function<void()>& step) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
    for (;;) {
        try {
            step();
            return;
        } catch (const SqliteError& error) {
            connection.rollback();
            if (error.primary_result() != SQLITE_BUSY ||
                std::chrono::steady_clock::now() > deadline) {
                throw;
            }
        }
        unsigned char jitter = 0;
        sqlite3_randomness(1, &jitter);
        std::this_thread::sleep_for(std::chrono::microseconds(1000 + 16 * jitter));
    }
}

std::string pragma(const Connection& connection, const std::string& text) {
    auto statement = connection.prepare("PRAGMA " + text);
    auto rows = statement.query();
    std::string value;
    while (rows.next()) {
        value = rows.bytes(0);
    }
    return value;
}

}  // namespace

std::int64_t read_format(Connection& connection) {
    if (!connection.has_table("sheaf:format")) {
        return 0;
    }
    const auto version = connection.integer(R"(SELECT max(version) FROM "sheaf:format")");
    if (version > format_version) {
        throw Error(ErrorCode::unsupported, "the file has format " + std::to_string(version) +
                                                ", and this version of Sheaf reads formats up to " +
                                                std::to_string(format_version) +
                                                "; upgrade Sheaf to use it");
    }
    return version;
}

void check_file(Connection& connection) {
    read_format(connection);
    if (pragma(connection, "encoding") != "UTF-8") {
        throw Error(ErrorCode::unsupported,
                    "the file holds its text as UTF-16, and Sheaf needs UTF-8");
    }
}

void open_file(Connection& connection, const FileOptions& options) {
    retry_while_busy(connection, [&] {
        check_file(connection);
        connection.configure(options);
        if (pragma(connection, "journal_mode = WAL") != "wal") {
            throw Error(ErrorCode::unsupported,
                        "the file cannot be put in WAL mode; keep it on a local file system");
        }
    });
    transact_with_retry(connection, [&] {
        if (read_format(connection) == 0) {
            connection.execute(
                R"(CREATE TABLE "sheaf:format" (version INTEGER NOT NULL);)"
                R"(CREATE TABLE "sheaf:sequences" )"
                R"((collection TEXT PRIMARY KEY, last INTEGER NOT NULL) WITHOUT ROWID;)"
                R"(INSERT INTO "sheaf:format" VALUES ()" +
                std::to_string(format_version) + ")");
        }
    });
}

void transact_with_retry(Connection& connection, const std::function<void()>& step) {
    retry_while_busy(connection, [&] {
        connection.execute("BEGIN");
        connection.refresh_schema();
        step();
        connection.execute("COMMIT");
    });
}

}  // namespace sheaf::sqlite
