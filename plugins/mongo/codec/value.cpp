#include "codec/value.hpp"

#include <sheaf/error.hpp>

#include <array>
#include <cmath>
#include <utility>

namespace sheaf::mongo {
namespace {

// bson_value_t also serves as an owner, so its pointers are not const. Nothing writes through them.
std::uint8_t* as_data(const void* bytes) noexcept {
    return static_cast<std::uint8_t*>(const_cast<void*>(bytes));
}

const char* never_null(std::string_view text) noexcept {
    return text.data() != nullptr ? text.data() : "";
}

bool is_container(const Value& value) noexcept {
    return value.type() == BSON_TYPE_DOCUMENT || value.type() == BSON_TYPE_ARRAY;
}

/// libbson's own check has no bound on its depth.
bool is_well_formed(const Value& container, int depth) {
    constexpr int max_levels = 200;
    bson_iter_t members;
    const auto& bytes = container.raw().value.v_doc;
    if (depth > max_levels || !bson_iter_init_from_data(&members, bytes.data, bytes.data_len)) {
        return false;
    }
    while (bson_iter_next(&members)) {
        const Value value(*bson_iter_value(&members));
        if (is_container(value) && !is_well_formed(value, depth + 1)) {
            return false;
        }
    }
    return members.err_off == 0;
}

}  // namespace

Value::Value(std::int32_t number) noexcept {
    raw_.value_type = BSON_TYPE_INT32;
    raw_.value.v_int32 = number;
}

Value::Value(std::int64_t number) noexcept {
    raw_.value_type = BSON_TYPE_INT64;
    raw_.value.v_int64 = number;
}

Value::Value(double number) noexcept {
    raw_.value_type = BSON_TYPE_DOUBLE;
    raw_.value.v_double = number;
}

Value::Value(const bson_decimal128_t& number) noexcept {
    raw_.value_type = BSON_TYPE_DECIMAL128;
    raw_.value.v_decimal128 = number;
}

Value::Value(const bson_oid_t& id) noexcept {
    raw_.value_type = BSON_TYPE_OID;
    raw_.value.v_oid = id;
}

Value::Value(std::string_view text) noexcept {
    raw_.value_type = BSON_TYPE_UTF8;
    raw_.value.v_utf8.str = const_cast<char*>(never_null(text));
    raw_.value.v_utf8.len = static_cast<std::uint32_t>(text.size());
}

Value::Value(const bson_t& document) noexcept {
    raw_.value_type = BSON_TYPE_DOCUMENT;
    raw_.value.v_doc.data = as_data(bson_get_data(&document));
    raw_.value.v_doc.data_len = document.len;
}

Value::Value(const Bson& document) noexcept : Value(*document.get()) {
    if (document.is_array()) {
        raw_.value_type = BSON_TYPE_ARRAY;
    }
}

Value Value::narrow(std::int64_t number) noexcept {
    return std::in_range<std::int32_t>(number) ? Value(static_cast<std::int32_t>(number))
                                               : Value(number);
}

Value Value::binary(std::string_view bytes, std::uint8_t subtype) noexcept {
    Value value;
    value.raw_.value_type = BSON_TYPE_BINARY;
    value.raw_.value.v_binary.data = as_data(never_null(bytes));
    value.raw_.value.v_binary.data_len = static_cast<std::uint32_t>(bytes.size());
    value.raw_.value.v_binary.subtype = static_cast<bson_subtype_t>(subtype);
    return value;
}

Value Value::timestamp(std::uint32_t seconds, std::uint32_t increment) noexcept {
    Value value;
    value.raw_.value_type = BSON_TYPE_TIMESTAMP;
    value.raw_.value.v_timestamp = {seconds, increment};
    return value;
}

Value Value::date(std::int64_t milliseconds) noexcept {
    Value value;
    value.raw_.value_type = BSON_TYPE_DATE_TIME;
    value.raw_.value.v_datetime = milliseconds;
    return value;
}

std::string_view Value::bytes() const noexcept {
    const auto& held = raw_.value;
    switch (type()) {
        case BSON_TYPE_UTF8: return {held.v_utf8.str, held.v_utf8.len};
        case BSON_TYPE_BINARY:
            return {reinterpret_cast<const char*>(held.v_binary.data), held.v_binary.data_len};
        case BSON_TYPE_DOCUMENT:
        case BSON_TYPE_ARRAY:
            return {reinterpret_cast<const char*>(held.v_doc.data), held.v_doc.data_len};
        default: return {};
    }
}

std::optional<std::int64_t> Value::integer() const noexcept {
    if (type() == BSON_TYPE_INT32) {
        return raw_.value.v_int32;
    }
    if (type() == BSON_TYPE_INT64) {
        return raw_.value.v_int64;
    }
    if (type() == BSON_TYPE_DOUBLE) {
        const double number = raw_.value.v_double;
        if (std::abs(number) < 0x1p63 && number == std::trunc(number)) {
            return static_cast<std::int64_t>(number);
        }
    }
    return std::nullopt;
}

Value Value::operator[](std::string_view name) const noexcept {
    if (exists()) {
        for (const auto& member : *this) {
            if (member.name == name) {
                return member.value;
            }
        }
    }
    return {};
}

Value::Iterator Value::begin() const noexcept {
    return Iterator(*this);
}

Value::Iterator::Iterator(const Value& container) noexcept {
    const auto& document = container.raw().value.v_doc;
    if (is_container(container) &&
        bson_iter_init_from_data(&iterator_, document.data, document.data_len)) {
        ++*this;
    }
}

Value::Iterator& Value::Iterator::operator++() noexcept {
    member_ = {};
    if (bson_iter_next(&iterator_)) {
        member_ = {bson_iter_key(&iterator_), Value(*bson_iter_value(&iterator_))};
    }
    return *this;
}

Bson::Bson() : document_(bson_new()) {}

Bson Bson::copy(const Value& value) {
    Bson copied(bson_copy(BsonView(value).get()));
    copied.is_array_ = value.type() == BSON_TYPE_ARRAY;
    copied.elements_ = copied.is_array_ ? bson_count_keys(copied.get()) : 0;
    return copied;
}

Bson Bson::array() {
    Bson elements;
    elements.is_array_ = true;
    return elements;
}

std::optional<Bson> Bson::parse(std::string_view bytes) {
    auto* document = bson_new_from_data(as_data(never_null(bytes)), bytes.size());
    if (document == nullptr) {
        return std::nullopt;
    }
    Bson parsed(document);
    return is_well_formed(parsed, 0) ? std::optional(std::move(parsed)) : std::nullopt;
}

Bson& Bson::add(std::string_view name, const Value& value) {
    if (value.exists() &&
        !bson_append_value(get(), never_null(name), static_cast<int>(name.size()), &value.raw())) {
        throw Error(ErrorCode::too_large, "a value is too large for BSON");
    }
    return *this;
}

Bson& Bson::push(const Value& value) {
    std::array<char, 16> buffer{};
    const char* name = nullptr;
    const auto size = bson_uint32_to_string(elements_++, &name, buffer.data(), buffer.size());
    return add({name, size}, value);
}

Bson object(std::initializer_list<Value::Member> members) {
    Bson document;
    for (const auto& [name, value] : members) {
        document.add(name, value);
    }
    return document;
}

Bson array(std::initializer_list<Value> elements) {
    auto document = Bson::array();
    for (const auto& element : elements) {
        document.push(element);
    }
    return document;
}

Bson where(std::string_view field, std::string_view name, const Value& operand) {
    return object({{field, object({{name, operand}})}});
}

Bson where_scalar(std::string_view field, const Value& value) {
    return object({{field, object({{"$eq", value}, {"$not", object({{"$type", "array"}})}})}});
}

Bson any_of(const Bson& filters) {
    return filters["1"].exists() ? object({{"$or", filters}}) : Bson::copy(filters["0"]);
}

Bson both(const Value& one, const Value& other) {
    if (one.begin() == Value::end() || other.begin() == Value::end()) {
        return Bson::copy(one.begin() == Value::end() ? other : one);
    }
    return object({{"$and", array({one, other})}});
}

bool identical(const Value& one, const Value& other) {
    return bson_equal(object({{"", one}}).get(), object({{"", other}}).get());
}

BsonView::BsonView(const Value& document) noexcept {
    const auto& bytes = document.raw().value.v_doc;
    if (!is_container(document) || !bson_init_static(&document_, bytes.data, bytes.data_len)) {
        bson_init(&document_);
    }
}

bson_oid_t new_object_id() noexcept {
    bson_oid_t id;
    bson_oid_init(&id, nullptr);
    return id;
}

std::string to_hex(const bson_oid_t& id) {
    std::array<char, 25> digits{};
    bson_oid_to_string(&id, digits.data());
    return digits.data();
}

std::optional<bson_oid_t> parse_object_id(std::string_view text) noexcept {
    if (text.size() != 24 || text.find_first_not_of("0123456789abcdef") != std::string_view::npos) {
        return std::nullopt;
    }
    std::array<char, 25> digits{};
    text.copy(digits.data(), text.size());
    bson_oid_t id;
    bson_oid_init_from_string(&id, digits.data());
    return id;
}

}  // namespace sheaf::mongo
