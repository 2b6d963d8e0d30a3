#include "startup.hpp"

#include "db/format.hpp"

#include <string>

namespace sheaf::sqlite {
namespace {

void prepare_entry(const plugin::Setup& setup, const Records& records, Connection& connection,
                   const std::string& section, const plugin::Option& entry) {
    const auto& collection = entry.name();
    const auto declared = setup.collections()[collection];
    const auto kind = declared.exists() ? declared["kind"].string() : "records";
    if (kind != "records" && (kind != "documents" || section == "tables")) {
        throw Error(ErrorCode::config, quote(collection) + " is of the kind " + kind +
                                           ", which cannot be listed under " + section);
    }
    const auto table = records.open(connection, collection,
                                    declared.exists() ? declared["key"].string() : "id", nullptr);
    for (const auto& field : entry.children()) {
        table->add_index(field.string());
    }
}

}  // namespace

void prepare_file(const plugin::Setup& setup, Database& database, const Records& records) {
    const plugin::Option options(setup.options());
    auto& connection = database.connection();
    for (const auto* section : {"tables", "indexes"}) {
        for (const auto& entry : options[section].children()) {
            try {
                transact_with_retry(
                    connection, [&] { prepare_entry(setup, records, connection, section, entry); });
            } catch (const Error& error) {
                throw entry.error(error.what());
            }
        }
    }
}

}  // namespace sheaf::sqlite
