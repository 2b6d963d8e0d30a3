// An operation as plugins see it: what is asked, and what is answered.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/item.hpp>
#include <sheaf/kinds.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::detail {

inline constexpr std::string_view default_group = "default";

/// Immutable, and alive as long as its store, so it is compared and passed by address.
struct CollectionInfo {
    /// Documents can also be read and written as records.
    [[nodiscard]] bool holds_records() const noexcept {
        return kind == CollectionKind::records || kind == CollectionKind::documents;
    }

    std::string name;
    std::string key_field = "id";
    CollectionKind kind = CollectionKind::records;
    /// If not empty, the one plugin that is offered its operations, whatever that plugin lists.
    std::string plugin{};
    /// Dense, from 0, within a store.
    std::size_t index = 0;
};

/// What an entry of a bulk takes besides its texts: a Request in a vector that has grown, the
/// headers of its allocations, and its Outcome. Extras take as much again.
inline constexpr std::size_t entry_bytes = 256;

struct Request {
    /// What most operations lack, kept apart so that they stay small.
    struct Extras {
        std::string arguments;
        std::optional<std::string> bytes;
        std::string params;
        std::string group;
        std::vector<std::pair<std::string, std::string>> meta;
    };

    Request(const CollectionInfo& of, OpType what) noexcept : collection(&of), type(what) {}

    Extras& extend() {
        if (!extras) {
            extras = std::make_unique<Extras>();
        }
        return *extras;
    }
    [[nodiscard]] std::string_view arguments() const noexcept {
        return extras ? std::string_view(extras->arguments) : std::string_view();
    }
    [[nodiscard]] std::string_view params() const noexcept {
        return extras ? std::string_view(extras->params) : std::string_view();
    }
    [[nodiscard]] std::string_view group() const noexcept {
        return extras && !extras->group.empty() ? std::string_view(extras->group) : default_group;
    }
    /// What the caller gave under that name.
    [[nodiscard]] std::optional<std::string_view> given_meta(std::string_view name) const noexcept;
    /// The item and the bytes; without either, the key and the arguments.
    [[nodiscard]] std::size_t payload_bytes() const noexcept {
        const auto raw = extras && extras->bytes ? extras->bytes->size() : 0;
        return raw + (item ? item->view().size() : key.size() + arguments().size());
    }
    /// What counts against limits.bulk_bytes: all that it holds until its bulk or batch has landed.
    [[nodiscard]] std::size_t held_bytes() const noexcept {
        return entry_bytes + payload_bytes() + (item ? key.size() : 0) + (extras ? entry_bytes : 0);
    }
    /// What counts against batching.max_bytes: all that a backend may be sent.
    [[nodiscard]] std::size_t sent_bytes() const noexcept {
        const bool key_is_apart = item && (type == OpType::update || type == OpType::put);
        return payload_bytes() + params().size() + (key_is_apart ? key.size() : 0);
    }

    void copy_key(const Request& other) {
        has_key = other.has_key;
        key_is_integer = other.key_is_integer;
        key = other.key;
    }

    const CollectionInfo* collection;
    OpType type;
    bool has_key = false;
    bool key_is_integer = false;
    std::string key;
    /// Valid JSON, or null.
    Ref<Text> item;
    std::int64_t number = 0;
    std::unique_ptr<Extras> extras;
};

constexpr bool is_record_op(OpType type) noexcept {
    return type <= OpType::remove;
}

/// A sheaf_row that owns its text.
struct Row {
    std::string key;
    std::string value;
    std::string bytes;
    std::int64_t number = 0;
    double score = 0;
};

/// The host has checked that it has the shape that <sheaf/abi/op_type.h> gives for its operation.
struct Outcome {
    struct Extras {
        std::optional<Error> error;
        std::vector<Item> items;
        std::vector<Row> rows;
        std::string marker;
        /// For a page: the cursor of the next one, or empty at the end, and what it leaves out.
        std::string next_cursor;
        std::vector<std::string> omitted;
    };

    static Outcome success(Ref<Text> item = {}) noexcept {
        Outcome outcome;
        outcome.resolved = true;
        outcome.item = std::move(item);
        return outcome;
    }
    static Outcome failure(const Error& error) {
        auto outcome = success();
        outcome.extend().error = error;
        return outcome;
    }

    Extras& extend() {
        if (!extras) {
            extras = std::make_unique<Extras>();
        }
        return *extras;
    }
    [[nodiscard]] const Error* error() const noexcept {
        return extras && extras->error ? &*extras->error : nullptr;
    }
    [[nodiscard]] Outcome copy() const {
        return {resolved, item, number, extras ? std::make_unique<Extras>(*extras) : nullptr};
    }

    bool resolved = false;
    Ref<Text> item;
    std::int64_t number = 0;
    /// Never null after `set_items` or `set_rows`.
    std::unique_ptr<Extras> extras;
};

/// The key that a write had, or else the one in the item that the backend gave back.
std::optional<std::string> written_key(const Request& write, const Outcome& outcome);

/// Throws the first error among the outcomes, if there is one.
void throw_first_error(const std::vector<Outcome>& outcomes);

/// Whether a write that failed so may have changed the data all the same.
constexpr bool may_have_landed(ErrorCode code) noexcept {
    return code == ErrorCode::outcome_unknown || code == ErrorCode::backend ||
           code == ErrorCode::plugin;
}

/// An error whose message names the operation, its collection, its key and, if given, the plugin.
Error error_about(const Request& request, ErrorCode code, std::string_view cause,
                  std::string_view plugin = {});

}  // namespace sheaf::detail
