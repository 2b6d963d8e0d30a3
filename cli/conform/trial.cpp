#include "conform/trial.hpp"

#include <fmt/core.h>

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
    constexpr std::size_t most = 400;
    std::string shown(text.substr(0, most));
    std::ranges::replace_if(shown, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
    return text.size() > most ? shown + "..." : shown;
}

}  // namespace

std::string scratch_for(std::string_view purpose) {
    return fmt::format("{}_{}", scratch, purpose);
}

std::string told(const Error& error) {
    return fmt::format("{}: {}", to_string(error.code()), printable(error.what()));
}

Trial::Trial(const Subject& subject)
    : subject_(&subject),
      records_(subject.store.collection(scratch)),
      options_{.group = subject.group},
      prefix_(new_prefix()) {}

std::string Trial::key(std::string_view name) {
    return *keys_.insert(prefix_ + std::string(name)).first;
}

std::string Trial::item(std::string_view name, std::optional<int> n) {
    return fmt::format(R"({{{}:{},{}"tag":"{}"}})", quote(records_.key_field()), quote(key(name)),
                       n ? fmt::format(R"("n":{},)", *n) : "", prefix_);
}

void Trial::adopt(std::string key, std::string name) {
    keys_.insert(key);
    adopted_[std::move(key)] = std::move(name);
}

Future<std::optional<Item>> Trial::find(std::string_view name) {
    return records_.find_first(key(name), options_);
}

Future<Item> Trial::create(std::string_view name, std::optional<int> n) {
    return records_.create(item(name, n), options_);
}

Future<Item> Trial::update(std::string_view name, int n) {
    return records_.update(key(name), fmt::format(R"({{"n":{}}})", n), options_);
}

Future<Item> Trial::upsert(std::string_view name, std::optional<int> n) {
    return records_.upsert(item(name, n), options_);
}

Future<void> Trial::remove(std::string_view name) {
    return records_.remove(key(name), options_);
}

Future<Item> Trial::put(std::string_view name, std::optional<int> n) {
    return can(Can::create) ? create(name, n) : upsert(name, n);
}

void Trial::seed(std::string_view name, std::optional<int> n) {
    value("storing a new record", put(name, n));
}

void Trial::compare(std::string_view step, std::string_view seen, std::string_view wanted) {
    if (seen != wanted) {
        throw Breach(fmt::format("{} gave <{}> instead of <{}>", printable(step), printable(seen),
                                 printable(wanted)));
    }
}

void Trial::compare(std::string_view step, const Error& seen, std::string_view wanted) {
    if (seen.code() == ErrorCode::unsupported) {
        throw Declined(told(seen));
    }
    if (to_string(seen.code()) != wanted) {
        compare(step, told(seen), wanted);
    }
}

std::string Trial::show(const Item& item) const {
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

std::string Trial::show(const DictEntry& entry) const {
    return name_of(entry.key) + '=' + show(entry.value);
}

std::string Trial::show(const BlobInfo& info) const {
    return fmt::format("{}={}", name_of(info.key), info.size);
}

bool Trial::clean_up() const {
    if (keys_.empty() || !(can(Can::store) || can(Can::execute_bulk))) {
        return true;
    }
    const auto outcomes = wait(records_.remove_many(keys(), options_));
    // A key that the backend refuses was never stored.
    return outcomes && std::ranges::all_of(outcomes.value(), [](const Result<void>& outcome) {
               return outcome || outcome.error().code() == ErrorCode::bad_request;
           });
}

Trial::Clock::time_point Trial::begin_wait() const {
    subject_->report->sign_of_life();
    return Clock::now();
}

void Trial::end_wait(Clock::time_point start, const Error* error) const {
    // The time-out began a little before the wait did.
    if (Clock::now() - start >= subject_->timeout - subject_->timeout / 10) {
        throw Stalled(fmt::format("a call lasted until its time-out of {} ms{}",
                                  subject_->timeout.count(),
                                  error != nullptr ? ", and gave <" + told(*error) + '>' : ""));
    }
}

std::string Trial::name_of(const std::string& key) const {
    if (const auto found = adopted_.find(key); found != adopted_.end()) {
        return found->second;
    }
    return key.starts_with(prefix_) ? key.substr(prefix_.size()) : key;
}

}  // namespace sheaf::cli::conform
