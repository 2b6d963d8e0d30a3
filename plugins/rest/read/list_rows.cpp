#include "read/list_rows.hpp"

#include "read/by_path.hpp"
#include "read/sample.hpp"
#include "wire/keys.hpp"

#include <utility>

namespace sheaf::rest {
namespace {

Task<bool> compare_with_path(const Resource& resource, Row row, FilterValue key,
                             std::string params) {
    std::set<std::string> lacking;
    try {
        const auto read = co_await get_by_path(resource, std::move(key), std::move(params));
        for (const auto& member : read.item ? Json(*read.item) : Json()) {
            // Names with @ describe the reply, and are no fields.
            if (auto name = member.name.string();
                !Json(row.text)[name].exists() && !name.starts_with('@')) {
                lacking.insert(std::move(name));
            }
        }
    } catch (const Error& error) {
        if (is_transient(error)) {
            co_return false;
        }
    }
    resource.facts().unlisted_fields = std::move(lacking);
    co_return true;
}

}  // namespace

Task<std::set<std::string>> unlisted_fields(const Resource& resource, const std::vector<Row>& rows,
                                            std::string params) {
    const auto& known = resource.facts().unlisted_fields;
    for (auto row = rows.begin(); !known && row != rows.end(); ++row) {
        const auto key = value_in(resource, *row, resource.key_field());
        if (key && is_plain(key->text) && !row->complaint && resource.item_target(*key)) {
            const auto start = [&] { return compare_with_path(resource, *row, *key, params); };
            auto comparing = resource.checks().get("rows", start);
            co_await std::move(comparing);
            break;
        }
    }
    co_return known.value_or(std::set<std::string>());
}

}  // namespace sheaf::rest
