#include "describe/describe.hpp"

#include "db/format.hpp"
#include "describe/inspection.hpp"
#include "describe/stored_collections.hpp"
#include "describe/user_tables.hpp"

#include <sheaf/sdk/option.hpp>

#include <filesystem>
#include <string>

namespace sheaf::sqlite {
namespace {

std::filesystem::path path_of_utf8(std::string_view text) {
    return std::u8string(text.begin(), text.end());
}

plugin::Description describe_contents(Connection& connection,
                                      const plugin::DescribeRequest& request) {
    // One transaction, so that all is read from one state of the file.
    connection.execute("BEGIN");
    check_file(connection);

    plugin::Description description;
    description.options["path"] = request.source();
    if (read_format(connection) == 0) {
        description.notes.emplace_back(
            "Opening this config puts the file in WAL mode, and adds two tables of Sheaf's to it.");
    }
    const auto stored = describe_stored_collections(connection, request.host(), description);
    describe_user_tables(connection, request, stored, description);
    return description;
}

}  // namespace

std::optional<plugin::Description> describe_file(const plugin::DescribeRequest& request) {
    const auto file = path_of_utf8(request.source());
    try {
        const auto connection = open_for_inspection(file);
        if (!connection) {
            return std::nullopt;
        }
        const auto path = plugin::Option(request.options())["path"];
        std::error_code unknown;
        path.require(!path.exists() || equivalent(file, path_of_utf8(path.string()), unknown),
                     "it names another file than the one to describe; leave it out");
        return describe_contents(*connection, request);
    } catch (const SqliteError& error) {
        if (error.result() == SQLITE_READONLY_ROLLBACK) {
            throw Error(error.code(),
                        "a crash has left a journal that must be rolled back first; to do that, "
                        "read the file once with a program that may write to it");
        }
        throw;
    }
}

}  // namespace sheaf::sqlite
