#include "probe.hpp"

#include "options/dialects.hpp"
#include "read/by_path.hpp"
#include "read/list_rows.hpp"
#include "read/pager.hpp"
#include "read/sample.hpp"
#include "read/selection.hpp"
#include "wire/keys.hpp"
#include "write/preview.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::rest {
namespace {

constexpr std::size_t max_probed_rows = 20;
constexpr std::size_t max_probed_fields = 12;

void add_to(std::string& list, std::string_view entry, std::string_view separator = ", ") {
    list.append(list.empty() ? "" : separator).append(entry);
}

std::string finding(std::string_view level, std::string_view text) {
    common::ObjectWriter object;
    object.add("level", quote(level));
    object.add("text", quote(text));
    return object.text();
}

class Probe {
public:
    explicit Probe(const Resource& resource) : resource_(resource), routes_(resource.routes()) {}

    Task<std::string> run() {
        co_await step(&Probe::check_list);
        if (!rows_.empty()) {
            for (const auto check : {&Probe::check_path, &Probe::check_fetch, &Probe::check_paging,
                                     &Probe::check_order, &Probe::check_filters}) {
                co_await step(check);
            }
        }
        co_await step(&Probe::check_writes);
        co_return R"({"findings":[)" + findings_ + "]}";
    }

private:
    void say(std::string_view level, const std::string& text) {
        add_to(findings_, finding(level, text), ",");
    }

    Task<> step(Task<> (Probe::*check)()) {
        try {
            co_await (this->*check)();
        } catch (const Error& error) {
            if (is_transient(error)) {
                throw;
            }
            say("problem", error.what());
        }
    }

    [[nodiscard]] FilterValue key_in(const Row& row) const {
        return value_in(resource_, row, resource_.key_field()).value_or(FilterValue{row.key});
    }

    /// The keys of some rows, but never of all, so that a filter which is ignored shows.
    [[nodiscard]] std::vector<FilterValue> some_keys() const {
        std::vector<FilterValue> keys;
        for (const auto& row : rows_) {
            if (is_plain(row.key) && keys.size() < 2 && (keys.empty() || rows_.size() > 2)) {
                keys.push_back(key_in(row));
            }
        }
        return keys;
    }

    Task<std::optional<Page>> read(Narrowing narrowing) const {
        const auto targets = targets_of(resource_, narrowing);
        if (targets.empty()) {
            co_return std::nullopt;
        }
        const auto reply =
            co_await resource_.get(with_query(targets.front().target, resource_.page_query(100)));
        co_return resource_.page(reply, true);
    }

    Task<> check_list() {
        const auto target = resource_.target(routes_.query.path);
        const auto reply = co_await resource_.get(with_query(target, resource_.page_query()));
        if (auto page = resource_.page(reply, true)) {
            rows_ = std::move(page->rows);
        }
        if (reply.failed_as(ErrorCode::bad_request) && routes_.paging.size) {
            throw resource_.option_error("paging.size", reply.error->what());
        }
        rows_.resize(std::min(rows_.size(), max_probed_rows));
        const auto has_key = [&](const Row& row) {
            return resource_.typed_key(row.key, false).has_value();
        };
        if (!std::ranges::all_of(rows_, has_key)) {
            rows_.clear();
            throw resource_.option_error("key_type", "the server has keys of another type");
        }
        if (!resource_.page(reply)) {
            throw resource_.list_error(reply);
        }
        if (rows_.empty()) {
            say("note",
                "the list is empty, or these credentials see none of it, so there is no "
                "record to try the other routes with");
        } else {
            say("ok", "the list can be read, and its records have the key " +
                          quote(resource_.key_field()));
        }
    }

    Task<> check_path() {
        const auto keys = some_keys();
        if (keys.empty() || !resource_.item_target(keys.front())) {
            co_return;
        }
        if (routes_.filter && routes_.key_type == KeyType::as_given && is_uuid(keys.front().text)) {
            say("note",
                "the keys are UUIDs; if the server refuses them in quotes, set `key_type: uuid`");
        }
        const auto own = co_await get_by_path(resource_, keys.front());
        if (!own.item) {
            throw resource_.option_error("item_path", "a record is not found by its path");
        }
        // A key of the same shape, so that the server does not refuse it for its type.
        auto absent = keys.front();
        absent.text = is_digits(absent.text) ? "2147483646"
                      : is_uuid(absent.text) ? "00000000-0000-4000-8000-000000000000"
                                             : "sheafnosuchkey0";
        const auto reply = co_await resource_.get(*resource_.item_target(absent));
        if (reply.error && !resource_.says_missing(reply)) {
            throw resource_.option_error(
                "missing", "an absent key is answered with HTTP " + std::to_string(reply.status));
        }
        say("ok", "records are found by their paths");
        const auto lacking = co_await unlisted_fields(resource_, rows_);
        if (!lacking.empty()) {
            say("note", "the list leaves out fields, such as " +
                            resource_.endpoint().redact(*lacking.begin()) +
                            ", so each find takes a request, and queries and exports lack them");
        }
    }

    Task<> check_fetch() {
        if (!routes_.fetch) {
            co_return say("note",
                          "each find takes a request; name a `dialect`, or a `fetch` route");
        }
        const auto keys = some_keys();
        std::vector<std::string> entries;
        entries.reserve(keys.size());
        for (const auto& key : keys) {
            entries.push_back(entry_of(resource_, *routes_.fetch, key));
        }
        const ListShape shape{.route = &*routes_.fetch, .field = resource_.key_field()};
        const auto packed = pack(resource_, shape, entries);
        if (packed.lists.empty()) {
            co_return say("note", "no record has a key to try the `fetch` route with");
        }
        const auto reply = co_await resource_.send(packed.lists.front().request);
        const auto page = resource_.page(reply, true);
        if (!page || page->rows.size() != keys.size()) {
            const std::string why =
                !page
                    ? std::string("refuses the filter (") + resource_.list_error(reply).what() + ")"
                : page->rows.size() > keys.size() ? "ignores the filter"
                                                  : "misses records with the filter";
            throw resource_.option_error(
                "fetch", "the server " + why +
                             ", so each find takes a request. Change the route's `style` or "
                             "`param`, or let the server filter by a list of keys");
        }
        say("ok", "finds share requests, up to " +
                      std::to_string(max_keys(resource_, *routes_.fetch)) + " keys in each");
    }

    Task<> check_paging() {
        if (!routes_.query.enabled) {
            co_return say("note", "queries and exports need a `dialect`, or `query` and `paging`");
        }
        const ListToRead list{.target = resource_.target(routes_.query.path),
                              .size = std::max<std::size_t>(rows_.size() / 2, 2)};
        Pager pager(resource_, list);
        int pages = 0;
        for (; pages < 3 && !pager.done(); ++pages) {
            co_await pager.next();
        }
        say("ok", pages > 1 ? "one page leads to the next" : "the list ends on its first page");
    }

    Task<> check_order() {
        Narrowing narrowing{.order = sort_fields(resource_, "", {})};
        if (!routes_.query.enabled || rows_.size() < 2) {
            co_return;
        }
        if (narrowing.order.empty()) {
            co_return say("note", "a `limit` saves no reading without the option `query.order`");
        }
        const auto up = co_await read(narrowing);
        narrowing.order.front().descending = true;
        const auto down = co_await read(narrowing);
        if (!up || !down || up->rows.empty() || down->rows.empty() ||
            up->rows.front().key == down->rows.front().key) {
            throw resource_.option_error(
                "query.order",
                "the server does not sort by the key, so a `limit` saves no reading. "
                "Let it sort, or say `order: false`");
        }
        if (!is_digits(up->rows.front().key) && routes_.query.order->text != TextOrder::none &&
            (!std::ranges::is_sorted(up->rows, {}, &Row::key) ||
             !std::ranges::is_sorted(down->rows, std::greater(), &Row::key))) {
            throw resource_.option_error("query.order.text",
                                         "the server does not sort keys by their bytes; say none");
        }
        say("ok", "the server sorts, so a query with a `limit` reads only the first rows");
    }

    /// Whether the server narrows a list by this value, and still finds the records that have it.
    Task<bool> filters_by(std::string field, FilterValue value) const {
        Narrowing narrowing;
        narrowing.filters.push_back({field, server_name(resource_, field), Compare::eq, {}});
        narrowing.filters.front().values.push_back(value);
        const auto page = co_await read(std::move(narrowing));
        const auto has_value = [&](const Row& row) {
            const auto own = value_in(resource_, row, field);
            return own && common::lower_case(own->text) == common::lower_case(value.text);
        };
        co_return page && !page->rows.empty() && std::ranges::all_of(page->rows, has_value);
    }

    Task<> check_filters() {
        std::string working;
        std::string idle;
        std::size_t count = 0;
        for (const auto& member : Json(rows_.front().text)) {
            const auto field = member.name.string();
            const auto value = equality_value(resource_, field, member.value);
            const auto differs = [&](const Row& row) {
                return Json(row.text)[field].text() != member.value.text();
            };
            if (routes_.query.enabled && value && std::ranges::any_of(rows_, differs) &&
                ++count <= max_probed_fields) {
                const bool works = co_await filters_by(field, *value);
                add_to(works ? working : idle, resource_.endpoint().redact(field));
            }
        }
        if (!working.empty()) {
            say("ok", "the server filters by " + working);
        }
        if (!idle.empty()) {
            say("note", "the server does not filter by " + idle +
                            ", so such a query reads the whole list; see `query.eq`");
        }
    }

    Task<> check_writes() {
        std::string listed;
        std::string others;
        for (const auto& [type, name] :
             {std::pair(OpType::create, "creates"), std::pair(OpType::update, "updates"),
              std::pair(OpType::upsert, "upserts"), std::pair(OpType::remove, "removes")}) {
            add_to(route_for(routes_, type) != nullptr ? listed : others, name);
        }
        for (const auto type : changes) {
            const auto keys = some_keys();
            if (route_for(routes_, type) != nullptr && !keys.empty()) {
                const ChangeRoute route(resource_, type);
                if (route.has_filter()) {
                    co_await route.preview(keys);
                }
            }
        }
        if (!listed.empty()) {
            say("ok", listed + " share requests through their routes; no write was tried");
        }
        if (!others.empty() && routes_.batch) {
            say("ok", others +
                          " share requests if the server's batch endpoint is switched on, "
                          "which no read can show");
        } else if (!others.empty()) {
            say("note", others + " take a request each; name a route for many, or a `batch`");
        }
    }

    static constexpr std::array changes{OpType::update, OpType::remove};

    const Resource& resource_;
    const Routes& routes_;
    std::vector<Row> rows_;
    std::string findings_;
};

}  // namespace

std::string describe_entry(Json options, const RouteTable& routes) {
    std::string findings;
    if (const auto* dialect = dialect_of(options)) {
        findings = finding("note",
                           "the dialect " + std::string(dialect->name) +
                               " stands for these options:" + as_yaml(Json(dialect->preset), "  "));
    }
    std::string names;
    for (const auto& name : routes.names()) {
        add_to(names, quote(name), ",");
    }
    return R"({"findings":[)" + findings + R"(],"collections":[)" + names + "]}";
}

Task<> serve_probe(const Resource& resource, const plugin::Call& call) {
    Probe probe(resource);
    const auto answer = co_await probe.run();
    call[0].set_result(answer);
}

}  // namespace sheaf::rest
