// Collections whose items are values of the host's own types.
#pragma once

#include <sheaf/detail/promise.hpp>
#include <sheaf/store.hpp>

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

/// Converts between a T and a JSON object. Specialise it, or include <sheaf/nlohmann.hpp>:
///
///     static std::string encode(const T& value);
///     static T decode(const Item& item);
///
/// Either may throw, best a FieldError. `encode` runs in the call that is given the value.
/// `decode` mostly runs on the store's loop, so it must not block.
template <class T>
struct Codec;

template <class T>
concept HasCodec = requires(const T& value, const Item& item) {
    { Codec<T>::encode(value) } -> std::convertible_to<std::string>;
    { Codec<T>::decode(item) } -> std::convertible_to<T>;
};

/// A Codec's way to say which field is at fault, as in "owner.phones[2]".
class FieldError : public Error {
public:
    FieldError(std::string_view path, std::string_view cause)
        : Error(ErrorCode::bad_request, "the field " + quote(path) + ": " + std::string(cause)) {}
};

namespace detail {

/// The exception being handled, as the failure to convert a value, an item that was read, or the
/// item that a write has stored.
Error encode_error(const Collection& collection);
Error decode_error(const Collection& collection, const Item& item, bool written);

}  // namespace detail

/// A Collection that takes and gives values of T; its calls mean the same. A failed conversion
/// fails its own call alone: as `bad_request` on the way in, with nothing sent, and as `backend` on
/// the way out, where a write has landed all the same.
template <class T>
class TypedCollection {
    static_assert(HasCodec<T>,
                  "specialise sheaf::Codec for this type, or include <sheaf/nlohmann.hpp> and "
                  "give it to_json and from_json");

public:
    explicit TypedCollection(Collection collection) noexcept : items_(std::move(collection)) {}

    /// For the calls that involve no T, such as `write`, `remove_many` and `invalidate`.
    [[nodiscard]] const Collection& untyped() const noexcept { return items_; }

    /// The conversions alone, for bulks, `prime` and `watch`. They throw what a call fails with.
    [[nodiscard]] std::string encode(const T& value) const {
        try {
            return Codec<T>::encode(value);
        } catch (...) {
            throw detail::encode_error(items_);
        }
    }
    [[nodiscard]] T decode(const Item& item) const { return convert(item, false); }

    Future<std::optional<T>> find_first(Key key, const CallOptions& options = no_options) const {
        return decoded(items_.find_first(std::move(key), options), false);
    }
    Future<std::optional<T>> find_first(const Query& query,
                                        const CallOptions& options = no_options) const {
        return decoded(items_.find_first(query, options), false);
    }
    /// These two fail as a whole if one item does not convert.
    Future<std::vector<T>> find_all_by(std::string_view field, const Scalar& value,
                                       const CallOptions& options = no_options) const {
        return decoded(items_.find_all_by(field, value, options), false);
    }
    Future<std::vector<T>> find_many(const Query& query,
                                     const CallOptions& options = no_options) const {
        return decoded(items_.find_many(query, options), false);
    }

    Future<T> create(const T& value, const CallOptions& options = no_options) const {
        const auto text = try_encode(value);
        return text ? decoded(items_.create(text.value(), options), true)
                    : detail::failed_future<T>(text.error());
    }
    /// Stored fields that T does not have are lost; `update` keeps them.
    Future<T> upsert(const T& value, const CallOptions& options = no_options) const {
        const auto text = try_encode(value);
        return text ? decoded(items_.upsert(text.value(), options), true)
                    : detail::failed_future<T>(text.error());
    }
    /// `fields` is a JSON object.
    Future<T> update(Key key, std::string_view fields,
                     const CallOptions& options = no_options) const {
        return decoded(items_.update(std::move(key), fields, options), true);
    }
    Future<void> remove(Key key, const CallOptions& options = no_options) const {
        return items_.remove(std::move(key), options);
    }

    /// An outcome per value, in order. One that does not convert keeps no other from being sent.
    Future<std::vector<Result<T>>> create_many(const std::vector<T>& values,
                                               const CallOptions& options = no_options) const {
        std::vector<std::string> texts;
        std::vector<Result<void>> encodings;
        for (const auto& value : values) {
            if (auto text = try_encode(value)) {
                texts.push_back(std::move(text).value());
                encodings.emplace_back();
            } else {
                encodings.emplace_back(text.error());
            }
        }
        return detail::transform(
            items_.create_many(texts, options),
            [self = *this, encodings = std::move(encodings)](const auto& stored) {
                std::vector<Result<T>> results;
                results.reserve(encodings.size());
                auto next = stored.begin();
                for (const auto& encoding : encodings) {
                    results.push_back(encoding ? self.convert(*next++, true) : encoding.error());
                }
                return results;
            });
    }
    Future<std::vector<Result<T>>> update_many(
        const std::vector<std::pair<Key, std::string>>& changes,
        const CallOptions& options = no_options) const {
        return decoded(items_.update_many(changes, options), true);
    }

    /// Throws if the cached item does not convert.
    [[nodiscard]] std::optional<T> peek(const Key& key,
                                        const CallOptions& options = no_options) const {
        return convert(items_.peek(key, options), false);
    }

private:
    [[nodiscard]] Result<std::string> try_encode(const T& value) const {
        try {
            return encode(value);
        } catch (const Error& error) {
            return error;
        }
    }

    template <class Items>
    auto decoded(Future<Items> future, bool written) const {
        return detail::transform(std::move(future), [self = *this, written](const Items& items) {
            return self.convert(items, written);
        });
    }

    [[nodiscard]] T convert(const Item& item, bool written) const {
        try {
            return Codec<T>::decode(item);
        } catch (...) {
            throw detail::decode_error(items_, item, written);
        }
    }
    [[nodiscard]] std::optional<T> convert(const std::optional<Item>& item, bool written) const {
        return item ? std::optional<T>(std::in_place, convert(*item, written)) : std::nullopt;
    }
    [[nodiscard]] Result<T> convert(const Result<Item>& item, bool written) const {
        try {
            return Result<T>(convert(item.value(), written));
        } catch (const Error& error) {
            return Result<T>(error);
        }
    }
    template <class Element>
    [[nodiscard]] auto convert(const std::vector<Element>& items, bool written) const {
        std::vector<decltype(convert(items.front(), written))> values;
        values.reserve(items.size());
        for (const auto& item : items) {
            values.push_back(convert(item, written));
        }
        return values;
    }

    Collection items_;
};

}  // namespace sheaf
