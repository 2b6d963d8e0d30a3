#include "ops/written_keys.hpp"

namespace sheaf::detail {
namespace {

constexpr std::size_t most_keys = 4096;

bool changes_records(const Request& request) noexcept {
    const bool is_control = request.type >= OpType::reserve && request.type <= OpType::effect;
    return request.collection->holds_records() && !is_read(request.type) && !is_control;
}

}  // namespace

void WrittenKeys::add(const Request& request, const Outcome& outcome) {
    if (!changes_records(request)) {
        return;
    }
    auto& keys = keys_.try_emplace(request.collection, std::in_place).first->second;
    if (!keys) {
        return;
    }
    if (auto key = written_key(request, outcome); key && keys->size() < most_keys) {
        keys->push_back(std::move(*key));
    } else {
        keys.reset();
    }
}

}  // namespace sheaf::detail
