#include "bulk/result_builder.hpp"

#include "bulk/draft.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

std::optional<Key> key_of(const Request& insert, const Outcome& outcome) {
    if (insert.has_key) {
        return insert.key_is_integer ? Key(Json(insert.key)) : Key(insert.key);
    }
    const auto key =
        outcome.item ? Json(outcome.item->view())[insert.collection->key_field] : Json();
    return key.key_text() ? std::optional(Key(key)) : std::nullopt;
}

}  // namespace

void ResultBuilder::count(std::size_t position, const Request& write, const Outcome& outcome) {
    if (const auto* error = outcome.error()) {
        return fail(position, *error);
    }
    if (!outcome.resolved) {
        return fail(position, error_about(write, ErrorCode::unhandled, "the plugin left it out"));
    }
    auto& counts = result_.operations;
    if (outcome.number == 0 && !outcome.item) {
        ++counts.skipped;
    } else if (write.type == OpType::bulk_delete) {
        ++counts.deleted;
    } else if (write.type != OpType::bulk_insert) {
        ++counts.updated;
    } else {
        ++counts.inserted;
        if (std::ranges::binary_search(keyless_, position)) {
            if (auto key = key_of(write, outcome)) {
                result_.keys.push_back({position, std::move(*key)});
            }
        }
    }
}

void ResultBuilder::count_atomic(const std::vector<Request>& writes,
                                 const std::vector<Outcome>& outcomes) {
    const auto failed = std::ranges::find_if(outcomes, &Outcome::error);
    if (failed == outcomes.end()) {
        if (!std::ranges::all_of(outcomes, &Outcome::resolved)) {
            return fail(Error(ErrorCode::outcome_unknown,
                              "the plugin answered only some writes of an atomic bulk"));
        }
        result_.keys.reserve(keyless_.size());
        for (std::size_t i = 0; i < writes_; ++i) {
            count(i, writes[i], outcomes[i]);
        }
        return;
    }

    const auto& error = *failed->error();
    const auto failures =
        static_cast<std::size_t>(std::ranges::count_if(outcomes, &Outcome::error));
    if (failures == outcomes.size() && error.code() == ErrorCode::unsupported) {
        const std::string cause = error.what();
        const bool has_remedy = cause.find("atomic: false") != std::string::npos;
        throw Error(error.code(), cause + (has_remedy ? ""
                                                      : "; without transactions, a bulk needs "
                                                        "atomic: false"));
    }
    if (failures == 1) {
        fail(static_cast<std::size_t>(failed - outcomes.begin()), error);
    } else {
        fail(error);
    }
}

void ResultBuilder::fail(const Error& error) {
    result_.errors.push_back({std::nullopt, error});
}

void ResultBuilder::fail(std::size_t position, const Error& error) {
    if (position >= writes_) {
        return fail(error);
    }
    result_.errors.push_back({position, about_write(position, error)});
}

BulkResult ResultBuilder::result() && {
    // Several plugins answer one after the other, not in the order of the writes.
    if (!std::ranges::is_sorted(result_.keys, {}, &AssignedKey::index)) {
        std::ranges::sort(result_.keys, {}, &AssignedKey::index);
    }
    std::ranges::sort(result_.errors, {}, &WriteError::index);
    result_.ok = result_.errors.empty();
    return std::move(result_);
}

}  // namespace sheaf::detail
