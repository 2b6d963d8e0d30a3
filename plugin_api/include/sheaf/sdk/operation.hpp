// One operation, as a hook sees it.
#pragma once

#include <sheaf/plugin.h>
#include <sheaf/error.hpp>
#include <sheaf/json.hpp>
#include <sheaf/kinds.hpp>

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::plugin {

/// `text` for the ABI. It is never absent, even if empty.
constexpr sheaf_str to_abi(std::string_view text) noexcept {
    return {text.data() != nullptr ? text.data() : "", text.size()};
}

/// Text from the ABI. Absent text is empty.
constexpr std::string_view from_abi(sheaf_str text) noexcept {
    return {text.data, text.size};
}

namespace detail {

/// A host of release 1 does not.
inline bool knows_cursors(const sheaf_host& host) noexcept {
    return host.result->size > offsetof(sheaf_result_api, set_page);
}

}  // namespace detail

/// What a before hook may replace.
enum class Input : sheaf_input {
    item = SHEAF_INPUT_ITEM,
    params = SHEAF_INPUT_PARAMS,
    arguments = SHEAF_INPUT_ARGUMENTS,
    group = SHEAF_INPUT_GROUP,
    fetch_policy = SHEAF_INPUT_FETCH_POLICY,
    timeout = SHEAF_INPUT_TIMEOUT,
    batch = SHEAF_INPUT_BATCH,
};

/// A cheap handle, safe to copy and to use from any thread. Views that it returns live until the
/// call finishes. Setters return false if the host refused, as it does for a late or second result.
/// <sheaf/abi/op_type.h> lists each type's inputs and answer.
class Operation {
public:
    Operation(const sheaf_host& host, sheaf_call call, std::size_t index) noexcept
        : host_(&host), call_(call), index_(index) {}

    /// The position in its call.
    [[nodiscard]] std::size_t index() const noexcept { return index_; }
    [[nodiscard]] OpType type() const noexcept { return OpType{host_->op->type(call_, index_)}; }
    [[nodiscard]] std::string_view collection() const noexcept {
        return from_abi(host_->op->collection(call_, index_));
    }
    [[nodiscard]] CollectionKind collection_kind() const noexcept {
        return CollectionKind{host_->op->collection_kind(call_, index_)};
    }
    [[nodiscard]] std::string_view key_field() const noexcept {
        return from_abi(host_->op->key_field(call_, index_));
    }

    [[nodiscard]] bool has_key() const noexcept {
        return host_->op->key(call_, index_).data != nullptr;
    }
    [[nodiscard]] std::string_view key() const noexcept {
        return from_abi(host_->op->key(call_, index_));
    }
    [[nodiscard]] bool key_is_integer() const noexcept {
        return host_->op->key_is_integer(call_, index_) != 0;
    }
    /// JSON text; empty if the operation has none.
    [[nodiscard]] std::string_view item() const noexcept {
        return from_abi(host_->op->item(call_, index_));
    }
    [[nodiscard]] Json arguments() const noexcept {
        return Json(from_abi(host_->op->arguments(call_, index_)));
    }
    /// The field of a `find_all_by`, and the value that it must have.
    [[nodiscard]] std::string field() const { return condition()["field"].string(); }
    [[nodiscard]] Json value() const { return condition()["value"]; }
    [[nodiscard]] std::string_view bytes() const noexcept {
        return from_abi(host_->op->bytes(call_, index_));
    }
    [[nodiscard]] std::int64_t number() const noexcept { return host_->op->number(call_, index_); }
    /// The caller's `params`; missing if it gave none.
    [[nodiscard]] Json find_options() const noexcept {
        return Json(from_abi(host_->op->params(call_, index_)));
    }

    [[nodiscard]] std::optional<std::string_view> meta(std::string_view name) const noexcept {
        const auto value = host_->op->meta(call_, index_, to_abi(name));
        return value.data != nullptr ? std::optional(from_abi(value)) : std::nullopt;
    }
    bool set_meta(std::string_view name, std::string_view value) const noexcept {
        return host_->op->set_meta(call_, index_, to_abi(name), to_abi(value)) == SHEAF_OK;
    }
    /// For before hooks.
    bool replace(Input input, std::string_view value) const noexcept {
        const auto which = static_cast<sheaf_input>(input);
        return host_->op->replace(call_, index_, which, to_abi(value)) == SHEAF_OK;
    }

    /// The item that `stored` becomes under this update or patch. Throws Error if it cannot.
    [[nodiscard]] std::string apply(std::string_view stored) const {
        sheaf_str out{};
        if (const auto code = host_->op->apply(call_, index_, to_abi(stored), &out); code != 0) {
            throw Error(ErrorCode{code}, std::string(from_abi(out)));
        }
        return std::string(from_abi(out));
    }

    [[nodiscard]] bool resolved() const noexcept {
        return host_->result->resolved(call_, index_) != 0;
    }
    /// Answers with an item, or with std::nullopt for "nothing".
    bool set_result(std::optional<std::string_view> item,
                    std::string_view marker = {}) const noexcept {
        const auto text = item ? to_abi(*item) : sheaf_str{};
        return host_->result->set_item(call_, index_, text, to_abi(marker)) == SHEAF_OK;
    }
    /// Answers a query with a range of JSON texts.
    template <class Range = std::initializer_list<std::string_view>>
    bool set_results(const Range& items, std::string_view marker = {}) const {
        return hand_over(host_->result->set_items, items, marker);
    }
    /// Answers a query with those of `candidates` that it selects, in its order.
    template <class Range = std::initializer_list<std::string_view>>
    bool select_results(const Range& candidates, std::string_view marker = {}) const {
        return hand_over(host_->result->select_items, candidates, marker);
    }
    /// Answers a query that has a cursor. `next` is the next page's cursor, or empty at the end.
    /// `omitted` names each record that cannot be given as an item, with the reason.
    template <class Range = std::initializer_list<std::string_view>>
    bool set_page(const Range& items, std::string_view next,
                  const std::vector<std::string>& omitted = {}) const {
        const auto texts = texts_of(items);
        const auto messages = texts_of(omitted);
        return detail::knows_cursors(*host_) &&
               host_->result->set_page(call_, index_, texts.data(), texts.size(), to_abi(next),
                                       messages.data(), messages.size()) == SHEAF_OK;
    }
    bool set_rows(std::span<const sheaf_row> rows) const noexcept {
        return host_->result->set_rows(call_, index_, rows.data(), rows.size()) == SHEAF_OK;
    }
    bool set_number(std::int64_t number) const noexcept {
        return host_->result->set_number(call_, index_, number) == SHEAF_OK;
    }
    bool set_error(ErrorCode code, std::string_view message) const noexcept {
        const auto which = static_cast<sheaf_error_code>(code);
        return host_->result->set_error(call_, index_, which, to_abi(message)) == SHEAF_OK;
    }
    bool set_error(const Error& error) const noexcept {
        return set_error(error.code(), error.what());
    }

    /// For after hooks: the failure, if it is one.
    [[nodiscard]] std::optional<Error> error() const {
        sheaf_str message{};
        const auto code = host_->result->error(call_, index_, &message);
        if (code == 0) {
            return std::nullopt;
        }
        return Error(ErrorCode{code}, std::string(from_abi(message)));
    }
    /// For after hooks: the result's items, valid until it is replaced.
    [[nodiscard]] std::vector<std::string_view> results() const {
        std::vector<std::string_view> items;
        for (auto item = host_->result->item(call_, index_, 0); item.data != nullptr;
             item = host_->result->item(call_, index_, items.size())) {
            items.push_back(from_abi(item));
        }
        return items;
    }

private:
    [[nodiscard]] Json condition() const { return arguments()["where"].begin()->value; }

    template <class Range>
    static std::vector<sheaf_str> texts_of(const Range& range) {
        std::vector<sheaf_str> texts;
        for (const auto& text : range) {
            texts.push_back(to_abi(text));
        }
        return texts;
    }

    template <class Setter, class Range>
    bool hand_over(Setter setter, const Range& items, std::string_view text) const {
        const auto texts = texts_of(items);
        return setter(call_, index_, texts.data(), texts.size(), to_abi(text)) == SHEAF_OK;
    }

    const sheaf_host* host_;
    sheaf_call call_;
    std::size_t index_;
};

}  // namespace sheaf::plugin
