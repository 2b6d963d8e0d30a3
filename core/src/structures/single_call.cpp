#include "structures/single_call.hpp"

#include "json/number.hpp"
#include "ops/item_access.hpp"

namespace sheaf::detail {

std::string open_arguments(std::size_t limit) {
    return R"({"limit":)" + count_text(limit);
}

std::int64_t number_of(State& state) noexcept {
    return static_cast<Op&>(state).outcome.number;
}

bool take_found(State& state, bool /*consume*/) {
    return number_of(state) != 0;
}

std::vector<Row> take_rows(State& state, bool consume) {
    auto& rows = static_cast<Op&>(state).outcome.extras->rows;
    return consume ? std::move(rows) : std::vector(rows);
}

Value value_of(Row& row) {
    return StructureAccess::value(std::move(row.value));
}

Item item_of(Row& row) {
    if (Json(row.value).type() != Json::Type::object) {
        throw Error(ErrorCode::plugin,
                    "the plugin answered with something other than a JSON object for the key " +
                        quote(row.key));
    }
    return ItemAccess::wrap(Text::copy(row.value));
}

}  // namespace sheaf::detail
