#include "db/format.hpp"

#include <string>

namespace sheaf::sqlite {
namespace {

/// A `Connection::local`.
struct FormatStamp {
    explicit FormatStamp(Connection& connection)
        : version(connection.has_table("sheaf:format")
                      ? connection.integer(R"(SELECT max(version) FROM "sheaf:format")")
                      : 0) {}

    std::int64_t version;
};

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
    const auto version = connection.local<FormatStamp>(connection).version;
    if (version > newest_format) {
        throw Error(ErrorCode::unsupported, "the file has format " + std::to_string(version) +
                                                ", and this version of Sheaf reads formats up to " +
                                                std::to_string(newest_format) +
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

void stamp_file(Connection& connection) {
    if (read_format(connection) == 0) {
        connection.execute(R"(CREATE TABLE "sheaf:format" (version INTEGER NOT NULL);)"
                           R"(CREATE TABLE "sheaf:sequences" )"
                           R"((collection TEXT PRIMARY KEY, last INTEGER NOT NULL) WITHOUT ROWID;)"
                           R"(INSERT INTO "sheaf:format" VALUES (1))");
        connection.local<FormatStamp>(connection).version = 1;
    }
}

void raise_format(Connection& connection, std::int64_t version) {
    // Connections read the stamp anew only when the schema has changed.
    connection.execute(R"(UPDATE "sheaf:format" SET version = )" + std::to_string(version) +
                       R"(; CREATE VIEW "sheaf:upgrade" AS SELECT 1; DROP VIEW "sheaf:upgrade")");
    connection.local<FormatStamp>(connection).version = version;
}

void switch_to_wal(Connection& connection) {
    // A newer version may have taken the file over since it was checked.
    connection.refresh_schema();
    if (pragma(connection, "journal_mode = WAL") != "wal") {
        throw Error(ErrorCode::unsupported,
                    "the file cannot be put in WAL mode; keep it on a local file system");
    }
}

}  // namespace sheaf::sqlite
