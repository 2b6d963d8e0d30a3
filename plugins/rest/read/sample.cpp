#include "read/sample.hpp"

#include <sheaf/sdk/field_value.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace sheaf::rest {
namespace {

constexpr std::size_t sample_size = 20;

Task<Sample> read_sample(const Resource& resource) {
    const auto target = resource.target(resource.routes().query.path);
    Sample sample;
    sample.reply =
        co_await resource.get(with_query(target, resource.page_query(sample_size, false)));
    if (sample.reply.error && is_transient(*sample.reply.error)) {
        throw Error(*sample.reply.error);
    }
    if (auto page = resource.page(sample.reply, true)) {
        page->rows.resize(std::min(page->rows.size(), sample_size));
        sample.rows = std::move(page->rows);
        sample.reply.body.clear();
    } else if (!sample.reply.error) {
        sample.reply.error = resource.list_error(sample.reply);
    }
    co_return sample;
}

/// A bound for a range that has the row in it.
std::optional<FilterValue> bound_in(const Resource& resource, const Row& row,
                                    const FilterUse& use) {
    constexpr double largest = 1e15;
    const auto field = plugin::field_of(Json(row.text), use.field, resource.key_field());
    if (field.type() != Json::Type::number || field.is_integer()) {
        return value_in(resource, row, use.field);
    }
    const auto number = std::clamp(plugin::Number(field).real(), -largest, largest);
    const auto bound = use.is_upper_bound ? std::ceil(number) : std::floor(number);
    return FilterValue{std::to_string(static_cast<std::int64_t>(bound)), false};
}

/// Up to two values that records have, and that the filter can carry.
std::vector<FilterValue> known_values(const Resource& resource, const Sample& sample,
                                      const FilterUse& use) {
    std::vector<FilterValue> known;
    for (const auto& row : sample.rows) {
        const auto value =
            use.is_range ? bound_in(resource, row, use) : value_in(resource, row, use.field);
        const bool fits =
            value && !is_easily_misread(value->is_text ? value->text : "0") &&
            (use.field == resource.key_field() || value->is_text == use.values.front().is_text);
        if (fits && known.size() < 2 && (known.empty() || known.front().text != value->text) &&
            use.request({*value})) {
            known.push_back(*value);
        }
    }
    return known;
}

Task<bool> try_known_values(const Resource& resource, const FilterUse& use) {
    const auto sample = co_await sample_of(resource);
    auto known = known_values(resource, sample, use);
    if (known.empty()) {
        // Nothing can be tried. A URL holds only text, so some servers match no other value in it.
        const auto& routes = resource.routes();
        co_return sample.rows.empty() || use.values.front().is_text || routes.filter ||
            use.field == resource.key_field() || routes.query.fields.contains(use.field);
    }
    const auto length = use.values.size();
    known.resize(std::min(known.size(), length));
    std::vector<FilterValue> values(length, known.front());
    values.back() = known.back();
    const bool is_proof = known.size() == 2 || length == 1;
    if (!is_proof) {
        // One value shows the most between others.
        values = {use.values.front(), known.front(), use.values.back()};
    }
    auto request = use.request(values);
    // Known values may be longer than those that were sent.
    while (!request && values.size() > 3) {
        values.erase(values.begin() + 1, values.begin() + 1 + std::ssize(values) / 4);
        request = use.request(values);
    }
    if (!request) {
        co_return false;
    }
    const auto reply = co_await resource.send(std::move(*request));
    if (reply.error && is_transient(*reply.error)) {
        throw Error(*reply.error);
    }
    const auto page = resource.page(reply, true);
    const auto is_found = [&](const FilterValue& wanted) {
        return std::ranges::any_of(page->rows, [&](const Row& row) {
            const auto value = value_in(resource, row, use.field);
            return use.is_range || (value && value->text == wanted.text);
        });
    };
    const bool finds = page && std::ranges::all_of(known, is_found);
    if (finds && is_proof) {
        auto& proven = resource.facts().filter_lengths[use.name];
        proven = std::max(proven, length);
    }
    co_return finds;
}

}  // namespace

Task<Sample> sample_of(const Resource& resource) {
    return resource.samples().get("", [&resource] { return read_sample(resource); });
}

Task<> learn_key_type(const Resource& resource) {
    const auto& routes = resource.routes();
    if (routes.filter && routes.key_type == KeyType::as_given && !resource.facts().integer_keys) {
        co_await sample_of(resource);
    }
}

std::optional<FilterValue> value_in(const Resource& resource, const Row& row,
                                    std::string_view field) {
    if (field == resource.key_field()) {
        return resource.typed_key(row.key, row.key_is_integer);
    }
    return filter_value(plugin::field_of(Json(row.text), field, resource.key_field()));
}

void note_matches(Facts& facts, const std::string& name, const std::vector<FilterValue>& values,
                  const std::set<std::string, std::less<>>& found) {
    std::size_t count = 0;
    std::size_t length = 0;
    for (std::size_t at = 0; at < values.size(); ++at) {
        if (found.contains(values[at].text)) {
            ++count;
            length = at + 1;
        }
    }
    if (count >= std::min<std::size_t>(values.size(), 2)) {
        auto& proven = facts.filter_lengths[name];
        proven = std::max(proven, length);
    }
}

Task<bool> finds_what_exists(const Resource& resource, const FilterUse& use) {
    if (resource.facts().filter_lengths[use.name] >= use.values.size()) {
        co_return true;
    }
    const auto start = [&] { return try_known_values(resource, use); };
    auto checking =
        resource.checks().get(use.name + " " + std::to_string(use.values.size()), start);
    co_return co_await std::move(checking);
}

}  // namespace sheaf::rest
