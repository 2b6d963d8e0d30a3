#include "run/pending_results.hpp"

#include <algorithm>
#include <iterator>
#include <new>
#include <utility>

namespace sheaf::sqlite {

void PendingResults::item(const Operation& op, std::string_view text) {
    if (text.data() == op.item().data()) {
        own_item(op);
        return;
    }
    texts_.emplace_back(text);
    slots_[op.index()] = {Kind::text, std::ssize(texts_) - 1};
}

void PendingResults::later(const Operation& op, std::function<void(const Operation&)> resolve) {
    resolvers_.push_back(std::move(resolve));
    slots_[op.index()] = {Kind::later, std::ssize(resolvers_) - 1};
}

void PendingResults::error(const Operation& op, const Error& error) {
    later(op, [error](const Operation& failed) { failed.set_error(error); });
}

void PendingResults::deliver(const plugin::Call& call, std::size_t from, std::size_t to) const {
    for (auto index = from; index < to; ++index) {
        const auto op = call[index];
        const auto [kind, value] = slots_[index];
        switch (kind) {
            case Kind::none: break;
            case Kind::number: op.set_number(value); break;
            case Kind::nothing: op.set_result(std::nullopt); break;
            case Kind::own_item: op.set_result(op.item()); break;
            case Kind::text: op.set_result(texts_[static_cast<std::size_t>(value)]); break;
            case Kind::later: resolvers_[static_cast<std::size_t>(value)](op); break;
        }
    }
}

void PendingResults::drop(std::size_t from, std::size_t to) noexcept {
    std::fill_n(slots_.data() + from, to - from, Slot{});
}

Error current_error() {
    try {
        throw;
    } catch (const Error& error) {
        return error;
    } catch (const std::bad_alloc&) {
        return {ErrorCode::backend, "out of memory"};
    } catch (const std::exception& error) {
        return {ErrorCode::plugin, error.what()};
    }
}

}  // namespace sheaf::sqlite
