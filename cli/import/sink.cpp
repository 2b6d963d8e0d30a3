#include "import/sink.hpp"

#include "formats/members.hpp"
#include "text/spelling.hpp"

namespace sheaf::cli {

Json key_of(const Row& row, const Destination& destination) {
    const Json object(row.json);
    if (object.type() != Json::Type::object) {
        reject("a row must be a JSON object");
    }
    const auto key = object[destination.key_field];
    if (key.exists() && key.type() != Json::Type::null) {
        return key;
    }
    if (!destination.append) {
        reject("it has no " + excerpt(destination.key_field) +
               "; name another field with --key, or add such rows as new ones with --append");
    }
    return {};
}

}  // namespace sheaf::cli
