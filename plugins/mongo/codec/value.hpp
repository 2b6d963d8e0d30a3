// BSON values: borrowed views, and documents that own their bytes.
#pragma once

#include <bson/bson.h>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// The most that MongoDB stores in one document.
constexpr std::size_t max_document_bytes = std::size_t{16} << 20U;

class Bson;

/// A value whose bytes someone else owns, or "missing". Looking into anything but a document or
/// an array finds nothing.
class Value {
public:
    struct Member;
    class Iterator;
    struct End {};

    Value() noexcept = default;
    explicit Value(const bson_value_t& raw) noexcept : raw_(raw) {}
    Value(std::nullptr_t) noexcept { raw_.value_type = BSON_TYPE_NULL; }
    template <std::same_as<bool> T>
    Value(T truth) noexcept {
        raw_.value_type = BSON_TYPE_BOOL;
        raw_.value.v_bool = truth;
    }
    Value(std::int32_t number) noexcept;
    Value(std::int64_t number) noexcept;
    Value(double number) noexcept;
    Value(const bson_decimal128_t& number) noexcept;
    Value(const bson_oid_t& id) noexcept;
    Value(std::string_view text) noexcept;
    Value(const std::string& text) noexcept : Value(std::string_view(text)) {}
    Value(const char* text) noexcept : Value(std::string_view(text)) {}
    Value(const bson_t& document) noexcept;
    Value(const Bson& document) noexcept;

    /// The narrower of the two integer types that holds it, as other drivers choose.
    static Value narrow(std::int64_t number) noexcept;
    static Value binary(std::string_view bytes, std::uint8_t subtype = 0) noexcept;
    static Value timestamp(std::uint32_t seconds, std::uint32_t increment) noexcept;
    static Value date(std::int64_t milliseconds) noexcept;

    [[nodiscard]] const bson_value_t& raw() const noexcept { return raw_; }
    [[nodiscard]] bson_type_t type() const noexcept { return raw_.value_type; }
    [[nodiscard]] bool exists() const noexcept { return type() != BSON_TYPE_EOD; }
    /// The bytes of a string, a binary value, a document or an array; otherwise empty.
    [[nodiscard]] std::string_view bytes() const noexcept;
    /// Of a binary value.
    [[nodiscard]] std::uint8_t subtype() const noexcept {
        return static_cast<std::uint8_t>(raw_.value.v_binary.subtype);
    }
    /// An integer, or a double that is one.
    [[nodiscard]] std::optional<std::int64_t> integer() const noexcept;

    Value operator[](std::string_view name) const noexcept;
    [[nodiscard]] Iterator begin() const noexcept;
    [[nodiscard]] static End end() noexcept { return {}; }

private:
    bson_value_t raw_{};
};

struct Value::Member {
    std::string_view name;
    Value value;
};

/// Over the members of a document or an array.
class Value::Iterator {
public:
    explicit Iterator(const Value& container) noexcept;

    const Member& operator*() const noexcept { return member_; }
    const Member* operator->() const noexcept { return &member_; }
    bool operator==(End /*end*/) const noexcept { return !member_.value.exists(); }
    Iterator& operator++() noexcept;

private:
    bson_iter_t iterator_{};
    Member member_;
};

/// A document or an array. Views of it stay valid when it is moved, but not when it grows.
class Bson {
public:
    Bson();
    /// Copies a document or an array; anything else gives an empty document.
    static Bson copy(const Value& value);
    /// Takes over what libbson has allocated.
    static Bson adopt(bson_t* document) noexcept { return Bson(document); }
    static Bson array();
    /// Nothing unless the bytes are a valid document.
    static std::optional<Bson> parse(std::string_view bytes);

    /// Leaves out a missing value. Throws `too_large` beyond BSON's 2 GiB.
    Bson& add(std::string_view name, const Value& value);
    /// Appends to an array.
    Bson& push(const Value& value);

    [[nodiscard]] bson_t* get() const noexcept { return document_.get(); }
    [[nodiscard]] bool is_array() const noexcept { return is_array_; }
    [[nodiscard]] bool empty() const noexcept { return bson_empty(get()); }
    [[nodiscard]] std::size_t bytes() const noexcept { return get()->len; }
    Value operator[](std::string_view name) const noexcept { return Value(*this)[name]; }

private:
    struct Destroy {
        // As a template argument, bson_t would lose its alignment.
        using pointer = bson_t*;
        void operator()(bson_t* document) const noexcept { bson_destroy(document); }
    };

    explicit Bson(bson_t* document) noexcept : document_(document) {}

    std::unique_ptr<void, Destroy> document_;
    std::uint32_t elements_ = 0;
    bool is_array_ = false;
};

Bson object(std::initializer_list<Value::Member> members);
Bson array(std::initializer_list<Value> elements);
/// {field: {name: operand}}, where `name` is an operator such as "$gt".
Bson where(std::string_view field, std::string_view name, const Value& operand);

/// Passes a document whose field is that value itself, and not an array that holds it.
Bson where_scalar(std::string_view field, const Value& value);

/// Passes what one of the filters in that array passes. It must not be empty.
Bson any_of(const Bson& filters);
/// Passes what both filters pass. Either may be missing.
Bson both(const Value& one, const Value& other);
/// Whether they have one type and the same bytes.
bool identical(const Value& one, const Value& other);

/// A document or an array, in the form that libmongoc's functions take.
class BsonView {
public:
    explicit BsonView(const Value& document) noexcept;
    BsonView(const BsonView&) = delete;
    BsonView& operator=(const BsonView&) = delete;
    ~BsonView() = default;

    [[nodiscard]] const bson_t* get() const noexcept { return &document_; }

private:
    bson_t document_{};
};

bson_oid_t new_object_id() noexcept;
/// 24 lower-case hex digits, and back. No other text is an ObjectId.
std::string to_hex(const bson_oid_t& id);
std::optional<bson_oid_t> parse_object_id(std::string_view text) noexcept;

}  // namespace sheaf::mongo
