#include "fixture.hpp"

#include <utility>

namespace sheaf::test::structures {
namespace {

// Small, so that most streams take several pages.
constexpr std::size_t page_size = 7;

template <class Range, class Show>
std::string joined(Range&& range, Show show) {
    std::string all;
    for (const auto& entry : std::forward<Range>(range)) {
        all += all.empty() ? "" : " ";
        all += show(entry);
    }
    return all;
}

std::string text_of(const Value& value) {
    return std::string(value.text());
}

std::string time_of(Timestamp time) {
    return std::to_string(time.time_since_epoch().count());
}

std::string line_of(const LogEntry& entry) {
    return time_of(entry.time) + '=' + text_of(entry.value);
}

}  // namespace

Config config_for(PluginConfig plugin) {
    using enum CollectionKind;
    Config config;
    config.batching.emplace();
    config.plugins.push_back(std::move(plugin));
    for (const auto kind : {dict, list, log, blobs, documents}) {
        for (const auto* suffix : {"", "2", "3"}) {
            config.collections[std::string(to_string(kind)) + suffix].kind = kind;
        }
    }
    return config;
}

std::string document(std::string_view key, std::string_view text) {
    return R"({"id":)" + quote(key) + R"(,"text":)" + quote(text) + '}';
}

std::string shown(const std::optional<Value>& value) {
    return value ? text_of(*value) : "nothing";
}

std::string shown(const std::vector<Value>& values) {
    return joined(values, text_of);
}

std::string shown(const std::vector<LogEntry>& entries) {
    return joined(entries, line_of);
}

std::string shown(const Future<std::vector<Hit>>& hits) {
    return joined(hits.get(), [](const Hit& hit) { return hit.key; });
}

std::string contents(const Dict& dict) {
    return joined(dict.entries(page_size), [](const DictEntry& entry) {
        return entry.key + '=' + text_of(entry.value) +
               (entry.expires ? '@' + time_of(*entry.expires) : "");
    });
}

std::string contents(const List& list) {
    return joined(list.values(page_size), text_of);
}

std::string contents(const Log& log) {
    return joined(log.entries({}, page_size), line_of);
}

std::string contents(const Blobs& blobs) {
    return joined(blobs.entries(page_size), [&](const BlobInfo& info) {
        const auto blob = blobs.get(info.key).get().value();
        CHECK(blob.bytes.size() == info.size);
        CHECK(blob.metadata == info.metadata);
        return info.key + '=' + blob.bytes + std::string(info.metadata.text());
    });
}

std::string contents(const Documents& documents) {
    return joined(documents.items(page_size), [](const Item& item) { return item.text(); });
}

}  // namespace sheaf::test::structures
