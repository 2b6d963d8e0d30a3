#include "describe/describe.hpp"

#include "db/format.hpp"
#include "db/passive_connection.hpp"
#include "describe/stored_collections.hpp"
#include "describe/user_tables.hpp"

#include <sheaf/sdk/option.hpp>

#include <filesystem>
#include <string>

namespace sheaf::sqlite {
namespace {

plugin::Description describe_contents(Connection& connection,
                                      const plugin::DescribeRequest& request) {
    check_file(connection);

    plugin::Description description;
    description.options["path"] = request.source();
    if (read_format(connection) == 0) {
        description.notes.emplace_back(
            "The first write through this config puts the file in WAL mode.");
    }
    const auto stored = describe_stored_collections(connection, request.host(), description);
    describe_user_tables(connection, request, stored, description);
    return description;
}

}  // namespace

std::optional<plugin::Description> describe_file(const plugin::DescribeRequest& request) {
    const auto file = path_of_utf8(request.source());
    try {
        std::error_code unknown;
        if (!is_regular_file(file, unknown)) {
            return std::nullopt;
        }
        PassiveConnection passive{std::string(request.source())};
        if (!passive.is_database()) {
            return std::nullopt;
        }
        const auto path = plugin::Option(request.options())["path"];
        path.require(!path.exists() || equivalent(file, path_of_utf8(path.string()), unknown),
                     "it names another file than the one to describe; leave it out");
        plugin::Description description;
        inspect(passive, [&](Connection& connection) {
            description = describe_contents(connection, request);
        });
        return description;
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
