#include "conform/context.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <utility>

namespace sheaf::cli::conform {
namespace {

std::string new_prefix() {
    std::random_device random;
    return fmt::format("{}{:08x}{:04x}-", tag_start, random(), random() & 0xFFFFU);
}

/// Text from a plugin may be long, and may hold anything.
std::string printable(std::string_view text) {
    constexpr std::size_t max_size = 400;
    std::string shown(text.substr(0, max_size));
    std::ranges::replace_if(shown, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
    return text.size() > max_size ? shown + "..." : shown;
}

}  // namespace

std::string scratch_for(std::string_view purpose) {
    return fmt::format("{}_{}", scratch, purpose);
}

std::string printable_error(const Error& error) {
    return fmt::format("{}: {}", to_string(error.code()), printable(error.what()));
}

CheckContext::CheckContext(const PluginUnderTest& plugin, std::string_view collection)
    : plugin_(&plugin),
      records_(plugin.store.collection(collection)),
      options_{.group = plugin.group},
      prefix_(new_prefix()) {}

std::string CheckContext::key(std::string_view name) {
    return *keys_.insert(prefix_ + std::string(name)).first;
}

std::string CheckContext::item(std::string_view name, std::optional<int> n) {
    return fmt::format(R"({{{}:{},{}"tag":"{}"}})", quote(records_.key_field()), quote(key(name)),
                       n ? fmt::format(R"("n":{},)", *n) : "", prefix_);
}

void CheckContext::track_key(std::string key, std::string name) {
    keys_.insert(key);
    key_names_[std::move(key)] = std::move(name);
}

Future<std::optional<Item>> CheckContext::find(std::string_view name) {
    return records_.find_first(key(name), options_);
}

Future<Item> CheckContext::create(std::string_view name, std::optional<int> n) {
    return records_.create(item(name, n), options_);
}

Future<Item> CheckContext::update(std::string_view name, int n) {
    return records_.update(key(name), fmt::format(R"({{"n":{}}})", n), options_);
}

Future<Item> CheckContext::upsert(std::string_view name, std::optional<int> n) {
    return records_.upsert(item(name, n), options_);
}

Future<void> CheckContext::remove(std::string_view name) {
    return records_.remove(key(name), options_);
}

Future<Item> CheckContext::put(std::string_view name, std::optional<int> n) {
    return supports(Capability::create) ? create(name, n) : upsert(name, n);
}

void CheckContext::seed(std::string_view name, std::optional<int> n) {
    value("storing a new record", put(name, n));
}

void CheckContext::compare(std::string_view step, std::string_view actual,
                           std::string_view expected) {
    if (actual != expected) {
        throw CheckFailed(fmt::format("{} gave <{}> instead of <{}>", printable(step),
                                      printable(actual), printable(expected)));
    }
}

void CheckContext::compare(std::string_view step, const Error& actual, std::string_view expected) {
    if (actual.code() == ErrorCode::unsupported) {
        throw CheckSkipped(printable_error(actual));
    }
    if (to_string(actual.code()) != expected) {
        compare(step, printable_error(actual), expected);
    }
}

std::string CheckContext::show(const Item& item) const {
    try {
        // The host has not looked at it if the hook declares CHECKED_JSON.
        const Item checked(item.text());
    } catch (const Error&) {
        return fmt::format("invalid JSON: {}", item.text());
    }
    const auto key = item[records_.key_field()].key_text();
    if (!key || !item["tag"].is_string(prefix_)) {
        return std::string(item.text());
    }
    // A backend with a fixed schema gives null for a field that was left out.
    const auto n = item["n"];
    return name_of(*key) + '=' + std::string(n.exists() && n.text() != "null" ? n.text() : "-");
}

std::string CheckContext::show(const DictEntry& entry) const {
    return name_of(entry.key) + '=' + show(entry.value);
}

std::string CheckContext::show(const BlobInfo& info) const {
    return fmt::format("{}={}", name_of(info.key), info.size);
}

bool CheckContext::clean_up() const {
    if (keys_.empty() || !(supports(Capability::store) || supports(Capability::execute_bulk))) {
        return true;
    }
    const auto outcomes = wait(records_.remove_many(keys(), options_));
    // A key that the backend refuses was never stored.
    return outcomes && std::ranges::all_of(outcomes.value(), [](const Result<void>& outcome) {
               return outcome || outcome.error().code() == ErrorCode::bad_request;
           });
}

CheckContext::Clock::time_point CheckContext::begin_wait() const {
    plugin_->report->reset_watchdog();
    return Clock::now();
}

void CheckContext::end_wait(Clock::time_point start, const Error* error) const {
    // The time-out began a little before the wait did.
    if (Clock::now() - start >= plugin_->timeout - plugin_->timeout / 10) {
        throw CallTimedOut(
            fmt::format("a call lasted until its time-out of {} ms{}", plugin_->timeout.count(),
                        error != nullptr ? ", and gave <" + printable_error(*error) + '>' : ""));
    }
}

std::string CheckContext::name_of(const std::string& key) const {
    if (const auto found = key_names_.find(key); found != key_names_.end()) {
        return found->second;
    }
    return key.starts_with(prefix_) ? key.substr(prefix_.size()) : key;
}

}  // namespace sheaf::cli::conform
