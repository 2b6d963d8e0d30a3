#include "structures/single_call.hpp"

#include "ops/item_access.hpp"

#include <algorithm>
#include <limits>

namespace sheaf::detail {

std::string open_arguments(std::size_t limit) {
    constexpr std::uint64_t most = std::numeric_limits<std::int64_t>::max();
    return R"({"limit":)" + std::to_string(std::min<std::uint64_t>(limit, most));
}

std::int64_t number_of(State& state) noexcept {
    return static_cast<Op&>(state).outcome.number;
}

bool take_found(State& state, bool /*consume*/) {
    return number_of(state) != 0;
}

std::vector<Row> take_rows(State& state, bool consume) {
    auto& rows = static_cast<Op&>(state).outcome.extras->rows;
    if (consume) {
        return std::move(rows);
    }
    return rows;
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
