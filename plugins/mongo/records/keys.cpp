#include "records/keys.hpp"

#include "codec/numbers.hpp"
#include "codec/times.hpp"

#include <sheaf/sdk/hex.hpp>
#include <sheaf/sdk/keys.hpp>

#include <cmath>

namespace sheaf::mongo {
namespace {

/// Then come the subtype, a colon and the bytes. In hex they sort as the server sorts them.
constexpr std::string_view binary_prefix = "binary:";

std::string binary_key(const Value& value) {
    const auto digits = detail::encode_hex(value.bytes());
    if (is_uuid(value)) {
        return detail::with_uuid_dashes(digits);
    }
    const auto subtype = static_cast<char>(value.subtype());
    return std::string(binary_prefix) + detail::encode_hex({&subtype, 1}) + ":" + digits;
}

/// Whether it may be the text of a number that is no 64-bit integer.
bool may_be_fraction(std::string_view key) {
    return !key.empty() && key.find_first_not_of("0123456789.eE+-") == std::string_view::npos &&
           !plugin::key_as_integer(key);
}

}  // namespace

std::optional<std::int64_t> key_integer(const Value& stored_key) {
    if (stored_key.type() != BSON_TYPE_DECIMAL128) {
        return stored_key.integer();
    }
    const Digits number(decimal_text(stored_key.raw().value.v_decimal128));
    if (!number.finite || number.exponent > 19 || number.exponent < std::ssize(number.digits)) {
        return std::nullopt;
    }
    auto digits = number.digits;
    digits.resize(static_cast<std::size_t>(number.exponent), '0');
    return digits.empty() ? 0 : plugin::key_as_integer((number.negative ? "-" : "") + digits);
}

std::optional<std::string> key_text(const Value& stored_key) {
    if (const auto number = key_integer(stored_key)) {
        return std::to_string(*number);
    }
    const auto& held = stored_key.raw().value;
    switch (stored_key.type()) {
        case BSON_TYPE_UTF8: return std::string(stored_key.bytes());
        case BSON_TYPE_OID: return to_hex(held.v_oid);
        case BSON_TYPE_BINARY: return binary_key(stored_key);
        case BSON_TYPE_DATE_TIME: return time_text(held.v_datetime);
        case BSON_TYPE_DOUBLE:
            return std::isfinite(held.v_double) ? std::optional(double_text(held.v_double))
                                                : std::nullopt;
        case BSON_TYPE_DECIMAL128: {
            auto text = decimal_text(held.v_decimal128);
            return Digits(text).finite ? std::optional(std::move(text)) : std::nullopt;
        }
        default: return std::nullopt;
    }
}

void append_key_forms(Bson& forms, std::string_view key) {
    const auto add_if_exact = [&](const Value& form) {
        if (key_text(form) == key) {
            forms.push(form);
        }
    };
    forms.push(key);
    if (const auto number = plugin::key_as_integer(key)) {
        forms.push(Value::narrow(*number));
        return;
    }
    if (const auto id = parse_object_id(key)) {
        forms.push(*id);
    } else if (const auto uuid = parse_uuid(key)) {
        forms.push(Value::binary(*uuid, BSON_SUBTYPE_UUID));
    } else if (const auto moment = parse_time(key)) {
        add_if_exact(Value::date(moment->milliseconds));
    } else if (key.starts_with(binary_prefix)) {
        if (const auto bytes = detail::decode_hex(key.substr(binary_prefix.size()));
            !bytes.empty()) {
            add_if_exact(Value::binary(std::string_view(bytes).substr(1),
                                       static_cast<std::uint8_t>(bytes.front())));
        }
    }
    if (may_be_fraction(key)) {
        add_if_exact(to_double(key));
        add_if_exact(to_decimal(key));
    }
}

Bson key_forms(std::string_view key) {
    auto forms = Bson::array();
    append_key_forms(forms, key);
    return forms;
}

bool has_exact_forms(std::string_view key) {
    return !may_be_fraction(key) || (!to_double(key).exists() && !to_decimal(key).exists());
}

bool is_uuid(const Value& value) {
    return value.type() == BSON_TYPE_BINARY && value.subtype() == BSON_SUBTYPE_UUID &&
           value.bytes().size() == uuid_bytes;
}

std::optional<std::string> parse_uuid(std::string_view text) {
    return detail::is_uuid_text(text) ? std::optional(detail::decode_hex(text)) : std::nullopt;
}

bson_oid_t padded_object_id(std::string_view text, char padding) {
    std::string digits(text.substr(0, text.find_first_not_of(detail::hex_digits)));
    digits.resize(24, padding);
    return parse_object_id(digits).value_or(bson_oid_t{});
}

std::string padded_uuid(std::string_view text, char padding) {
    const auto digits = std::string(text.substr(0, detail::uuid_prefix_size(text))) +
                        std::string(2 * uuid_bytes, padding);
    return detail::decode_hex(digits).substr(0, uuid_bytes);
}

}  // namespace sheaf::mongo
