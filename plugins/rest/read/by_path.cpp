#include "read/by_path.hpp"

#include "read/sample.hpp"
#include "read/selection.hpp"
#include "wire/keys.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <cctype>
#include <utility>

namespace sheaf::rest {
namespace {

constexpr int misses_to_be_sure = 3;

/// Whether two refusals are in the same words, apart from what was asked for.
bool sound_alike(const http::Reply& a, const std::string& a_asked, const http::Reply& b,
                 const std::string& b_asked) {
    const auto words = [](const http::Reply& reply, const std::string& asked) {
        auto text = rest::fill(rest::fill(reply.body, asked, ""), http::percent_decode(asked), "");
        // Times and the ids of requests differ from one reply to the next.
        std::erase_if(text, [](unsigned char c) { return std::isxdigit(c) != 0; });
        return text;
    };
    return a.status == b.status && words(a, a_asked) == words(b, b_asked);
}

std::string path_of(const std::string& target) {
    return target.substr(0, target.find('?'));
}

/// For a collection whose list cannot be read. If it and the record are both missing in the same
/// words, those are the router's, which knows neither path.
void check_without_list(const Resource& resource, const std::string& asked, const http::Reply& item,
                        const http::Reply& list) {
    const auto is_page = [](const http::Reply& reply) {
        return reply.header("content-type").value_or("").starts_with("text/html");
    };
    const auto list_path = path_of(resource.target(resource.routes().query.path));
    const bool same = sound_alike(item, asked, list, list_path) || (is_page(item) && is_page(list));
    if (list.failed_as(ErrorCode::not_found) && same && resource.routes().missing.empty()) {
        throw resource.option_error(
            "path", std::string("the server knows neither the record nor the list. If the API has "
                                "no list, say `missing: [404]`. ") +
                        list.error->what());
    }
    if (list.failed_as(ErrorCode::config)) {
        throw Error(*list.error);
    }
}

/// Whether the paths of records that the list shows lead to them. True if it shows none.
Task<bool> paths_find_what_exists(const Resource& resource) {
    const auto has_plain_path = [&](const Row& row) {
        const auto key = value_in(resource, row, resource.key_field());
        return key && is_plain(key->text) && resource.item_target(*key);
    };
    auto sample = co_await sample_of(resource);
    // Other clients may be removing records, so a miss counts only if the record is still listed.
    for (int misses = 0; misses < misses_to_be_sure; ++misses) {
        const auto found = std::find_if(sample.rows.rbegin(), sample.rows.rend(), has_plain_path);
        if (found == sample.rows.rend()) {
            co_return true;
        }
        const auto key = *value_in(resource, *found, resource.key_field());
        const auto read = co_await get_by_path(resource, key);
        if (read.item) {
            co_return true;
        }
        resource.samples().clear();
        sample = co_await sample_of(resource);
        if (std::ranges::find(sample.rows, key.text, &Row::key) == sample.rows.end()) {
            co_return true;
        }
    }
    co_return false;
}

/// Throws unless a plain key that is answered like this has no record.
Task<> check_paths(const Resource& resource, std::string asked, const http::Reply& reply) {
    // A 403 also comes once the right to read is gone, so it is checked each time.
    const bool is_ambiguous = reply.error && !reply.failed_as(ErrorCode::not_found);
    if (resource.facts().paths_work && !is_ambiguous) {
        co_return;
    }
    const auto sample = co_await sample_of(resource);
    if (sample.reply.error && is_ambiguous) {
        throw Error(*reply.error);
    }
    if (sample.reply.error) {
        check_without_list(resource, asked, reply, sample.reply);
        resource.facts().paths_work = true;
    }
    if (resource.facts().paths_work) {
        co_return;
    }
    auto checking =
        resource.checks().get("paths", [&resource] { return paths_find_what_exists(resource); });
    if (!co_await std::move(checking)) {
        throw resource.option_error("item_path",
                                    "records that the list shows are not found by their paths");
    }
}

/// Whether a key with special characters is missing in the same words as a plain one.
Task<bool> is_missing_like_plain(const Resource& resource, const FilterValue& key,
                                 const http::Reply& reply) {
    const FilterValue plain{"sheaf-no-such-key"};
    const auto other = co_await get_by_path(resource, plain);
    if (other.destination != Destination::nowhere ||
        !sound_alike(reply, http::percent_encode(key.text), other.reply, plain.text)) {
        co_return false;
    }
    co_await check_paths(resource, path_of(*resource.item_target(plain)), other.reply);
    co_return true;
}

bool paths_take(const Resource& resource, std::string_view key) {
    const auto has_been_seen = [&](char c) { return resource.facts().path_characters.contains(c); };
    return std::ranges::all_of(special_characters(key), has_been_seen) &&
           (!has_path_steps(key) || key.find('.') == std::string_view::npos);
}

/// Tries the path of a listed record whose key has the same special characters. False if it fails.
Task<bool> try_similar_key(const Resource& resource, std::string special) {
    const auto sample = co_await sample_of(resource);
    for (const auto& row : sample.rows) {
        const FilterValue key{row.key};
        const auto has = [&](char c) { return row.key.find(c) != std::string::npos; };
        if (std::ranges::all_of(special, has) && resource.item_target(key)) {
            const auto read = co_await get_by_path(resource, key);
            co_return read.item.has_value();
        }
    }
    co_return true;
}

}  // namespace

Task<PathRead> get_by_path(const Resource& resource, FilterValue key, std::string query) {
    PathRead read;
    read.reply = co_await resource.get(with_query(*resource.item_target(key), query));
    const auto& reply = read.reply;
    auto row = resource.row(reply);
    const auto body = reply.error || row ? Json() : resource.json(reply);
    const bool may_be_other_route =
        !is_plain(key.text) &&
        (!reply.error || reply.status == 405 || reply.failed_as(ErrorCode::bad_request));
    if (row && row->key == key.text) {
        const auto special = special_characters(key.text);
        // Where paths go by `id`, they also lead to a record whose key happens to equal its id.
        const bool by_chance =
            resource.key_field() != "id" && Json(row->text)["id"].key_text() == key.text;
        resource.facts().paths_use_key = resource.facts().paths_use_key || !by_chance;
        resource.facts().paths_work = resource.facts().paths_work || !by_chance;
        resource.facts().path_characters.insert(special.begin(), special.end());
        read.destination = Destination::record;
        read.item = std::move(row->text);
    } else if (resource.says_missing(reply) || reply.status == 204 || body.text() == "null" ||
               common::member_at(body, resource.routes().item).text() == "null") {
        read.destination = Destination::nowhere;
    } else if (row || may_be_other_route) {
        read.destination = Destination::elsewhere;
    } else {
        throw reply.error ? *reply.error : resource.item_error(reply);
    }
    co_return read;
}

Task<std::optional<std::string>> confirm_absence(const Resource& resource, FilterValue key,
                                                 PathRead read, std::string query) {
    const bool is_missing = read.destination == Destination::nowhere;
    const auto path = path_of(*resource.item_target(key));
    if (is_plain(key.text)) {
        // A server that answers "007" with the record 7 has no record "007", if its paths are
        // right.
        co_await check_paths(resource, path, read.reply);
        co_return std::nullopt;
    }
    bool may_work = is_missing;
    if (is_missing && !paths_take(resource, key.text)) {
        const auto special = special_characters(key.text);
        const auto start = [&] { return try_similar_key(resource, special); };
        auto trying = resource.checks().get("paths with " + special, start);
        may_work = co_await std::move(trying);
    }
    if (is_missing && paths_take(resource, key.text)) {
        co_await check_paths(resource, path, read.reply);
        co_return std::nullopt;
    }
    std::string reason = "it has no filter by key, or no end that the options show";
    try {
        if (!may_work || !resource.facts().is_unsearchable) {
            co_return co_await search_key(resource, key.text, std::move(query));
        }
    } catch (const Error& error) {
        if (is_transient(error)) {
            throw;
        }
        reason = error.what();
        resource.facts().is_unsearchable =
            !common::has_padding(key.text) && !resource.routes().fetch;
    }
    // No read can show more. Only these characters are known to change a path's meaning.
    if (may_work && key.text.find_first_of("./\\;%") == std::string::npos) {
        co_await check_paths(resource, path, read.reply);
        co_return std::nullopt;
    }
    if (may_work) {
        const bool is_absent = co_await is_missing_like_plain(resource, key, read.reply);
        if (is_absent) {
            co_return std::nullopt;
        }
    }
    throw Error(ErrorCode::unsupported,
                "the server may read this key as steps of a path or as a format, so give the "
                "collection a `fetch` route, which carries it as a parameter. Its list does not "
                "tell: " +
                    reason);
}

}  // namespace sheaf::rest
