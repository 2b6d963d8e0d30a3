#include "queries/field.hpp"

#include "codec/numbers.hpp"
#include "codec/to_json.hpp"

#include <algorithm>
#include <array>

namespace sheaf::mongo {
namespace {

constexpr std::array<std::pair<std::string_view, bson_type_t>, 3> wrapper_suffixes{
    {{".$oid", BSON_TYPE_OID},
     {".$date", BSON_TYPE_DATE_TIME},
     {".$numberDecimal", BSON_TYPE_DECIMAL128}}};

/// The value at a path into the JSON that stands for a date, a timestamp or the like.
std::optional<Comparand> inside_wrapper(const Value& value, std::string_view path) {
    const auto text = to_json(value);
    const auto inner = Json(text).at_path(path);
    switch (inner.type()) {
        case Json::Type::missing: return std::nullopt;
        case Json::Type::string: return Comparand(inner.string());
        case Json::Type::number: return Comparand(to_number(inner.text()));
        case Json::Type::boolean: return Comparand(inner.boolean());
        case Json::Type::null: return Comparand(nullptr);
        default: return Comparand(inner.type() == Json::Type::array ? Bson::array() : Bson());
    }
}

}  // namespace

Field::Field(const Layout& layout, std::string name, bool as_text)
    : layout_(&layout), name_(std::move(name)), path_(name_) {
    if (is_key()) {
        path_ = layout.key_path();
        return;
    }
    for (const auto& [suffix, type] : wrapper_suffixes) {
        if (!as_text && name_.ends_with(suffix)) {
            wrapper_ = type;
            path_.resize(path_.size() - suffix.size());
        }
    }
    const auto dotted = "." + path_ + ".";
    const auto has = [&dotted](std::string_view part) {
        return dotted.find(part) != std::string::npos;
    };
    if (is_hidden(path_.substr(0, path_.find('.'))) || has("..") || has(".$") || has({"\0", 1}) ||
        std::ranges::count(path_, '.') >= 100) {
        path_.clear();
    }
}

/// A key is a scalar in its item, so no path leads into it.
bool Field::is_hidden(std::string_view member) const {
    return member == "_id" || member == layout_->key_field ||
           (layout_->has_vectors && member == vector_field);
}

/// As in its item, an ObjectId or a UUID is a string.
Field::Found Field::find_key(const Value& document) const {
    const auto key = document[path_];
    if (key.type() == BSON_TYPE_OID || is_uuid(key)) {
        return {Comparand(key_text(key).value_or("")), key};
    }
    return {Comparand(key), key};
}

Field::Found Field::find(const Value& document) const {
    if (is_key()) {
        return find_key(document);
    }
    std::string_view rest = name_;
    auto dot = rest.find('.');
    auto value = is_hidden(rest.substr(0, dot)) ? Value() : document[rest.substr(0, dot)];
    while (dot != std::string_view::npos && value.type() == BSON_TYPE_DOCUMENT) {
        rest.remove_prefix(dot + 1);
        dot = rest.find('.');
        value = value[rest.substr(0, dot)];
    }
    const bool is_wrapped = wrapper_ != BSON_TYPE_EOD;
    if (dot == std::string_view::npos &&
        (value.exists() || is_wrapped || rest.size() == name_.size())) {
        return {Comparand(value), value, !is_wrapped && value.type() != BSON_TYPE_ARRAY};
    }
    if (is_wrapped) {
        const bool is_last = dot == rest.rfind('.');
        if (is_last && value.type() == wrapper_) {
            return {Comparand(value), value};
        }
        return {Comparand(nullptr),
                {},
                is_last ? rank_of(value) == Rank::null : value.type() != BSON_TYPE_ARRAY};
    }
    if (value.exists() && rest.substr(dot + 1).starts_with('$')) {
        if (auto inner = inside_wrapper(value, rest.substr(dot + 1))) {
            return {std::move(*inner), {}, false};
        }
    }
    const auto member = document[name_];
    return {Comparand(member), member, !member.exists() && value.type() != BSON_TYPE_ARRAY};
}

void Field::add_irregular(Bson& alternatives, bool with_nulls,
                          const MayHaveArrays& may_have_arrays) const {
    const bool is_wrapped = wrapper_ != BSON_TYPE_EOD;
    const bool is_dotted = !is_key() && path_.find('.') != std::string::npos;
    const auto has_member = [this] {
        const auto member = where("$type", "$getField", object({{"$literal", name_}}));
        return where("$expr", "$ne", array({member, "missing"}));
    };
    if (is_wrapped) {
        Ranks ranks{Rank::object};
        if (with_nulls) {
            ranks = all_ranks();
            for (const auto rank :
                 {Rank::null, Rank::array, wrapper_ == BSON_TYPE_OID ? Rank::object_id : Rank::null,
                  wrapper_ == BSON_TYPE_DATE_TIME ? Rank::date : Rank::null}) {
                ranks.erase(rank);
            }
        }
        alternatives.push(in_ranks(path_, ranks));
    } else if (is_dotted) {
        // The first half lets an index on the path serve.
        alternatives.push(both(where(path_, "$eq", nullptr), has_member()));
    }
    if ((is_wrapped ? !with_nulls : !is_dotted) || !may_have_arrays(path_)) {
        return;
    }
    const auto way = is_wrapped ? path_ + "." : path_;
    for (auto dot = way.find('.'); dot != std::string::npos; dot = way.find('.', dot + 1)) {
        const auto is_array = where(way.substr(0, dot), "$type", "array");
        alternatives.push(both(is_array, with_nulls ? Bson() : has_member()));
    }
}

}  // namespace sheaf::mongo
