#include <sheaf/query.hpp>

#include "json/number.hpp"

namespace sheaf {
namespace {

std::string_view name_of(Compare compare) noexcept {
    switch (compare) {
        case Compare::eq: return "eq";
        case Compare::ne: return "ne";
        case Compare::lt: return "lt";
        case Compare::lte: return "lte";
        case Compare::gt: return "gt";
        case Compare::gte: return "gte";
    }
    return {};
}

void begin_entry(std::string& list, std::string_view field) {
    list += list.empty() ? R"({"field":)" : R"(,{"field":)";
    append_quoted(list, field);
}

}  // namespace

// NaN and the infinities become text that is not JSON, which fails the call that is given it.
Scalar::Scalar(double value) : json_(detail::number_text(value)) {}

Query& Query::where(std::string_view field, const Scalar& value) {
    return where(field, Compare::eq, value);
}

Query& Query::where(std::string_view field, Compare compare, const Scalar& value) {
    return add_condition(field, name_of(compare), value.json());
}

Query& Query::where_in(std::string_view field, const std::vector<Scalar>& values) {
    std::string list = "[";
    for (const auto& value : values) {
        list += list.size() > 1 ? "," : "";
        list += value.json();
    }
    return add_condition(field, "in", list + "]");
}

Query& Query::order_by(std::string_view field, Order order) {
    begin_entry(order_, field);
    order_ += order == Order::descending ? R"(,"descending":true})" : R"(,"descending":false})";
    return *this;
}

Query& Query::limit(std::uint64_t count) {
    limit_ = count;
    return *this;
}

Query& Query::offset(std::uint64_t count) {
    offset_ = count;
    return *this;
}

Query& Query::after(const Key& key) {
    after_ = key.is_integer() ? key.text() : quote(key.text());
    return *this;
}

std::string Query::json() const {
    std::string out = R"({"where":[)" + where_ + "]";
    if (!order_.empty()) {
        out += R"(,"order":[)" + order_ + "]";
    }
    if (limit_) {
        out += R"(,"limit":)" + detail::count_text(*limit_);
    }
    if (offset_ != 0) {
        out += R"(,"offset":)" + detail::count_text(offset_);
    }
    if (!after_.empty()) {
        out += R"(,"after":)" + after_;
    }
    return out + "}";
}

Query& Query::add_condition(std::string_view field, std::string_view compare,
                            std::string_view value) {
    begin_entry(where_, field);
    where_ += R"(,"compare":)" + quote(compare) + R"(,"value":)";
    where_ += value;
    where_ += '}';
    return *this;
}

}  // namespace sheaf
