// Keys and values that mean something in a path, a list or a filter.
#include "real_server.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>
#include <set>
#include <utility>

namespace sheaf::test {
namespace {

class AwkwardCase {
public:
    AwkwardCase(RealServer& api, unsigned seed) : api_(api), random_(seed) {
        // The records that a misread key would reach, and about half of the awkward ones.
        for (const auto* key : {"a", "b", "7", "v1", "null0"}) {
            model_[key] = key;
        }
        std::set<std::string> keys;
        while (keys.size() < 10) {
            keys.insert(text());
        }
        keys_.assign(keys.begin(), keys.end());
        for (const auto& key : keys_) {
            if (random_() % 2 == 0) {
                model_[key] = text();
            }
        }
        std::string rows;
        for (const auto& [key, tag] : model_) {
            rows += (rows.empty() ? "" : ",") + item_of(key, R"(,"tag":)" + quote(tag));
        }
        api.server.reset();
        api.server.seed("alphas", "[" + rows + "]");
        api.server.seed("betas", items_of({"a", "x"}));
    }

    /// Gives how many calls on awkward keys that exist were answered, rather than refused.
    int play() {
        check_finds();
        check_queries();
        const auto tag = text();
        check_writes([&](auto& key) { return api_.alphas().update(key, tag_of(tag)); }, tag, false);
        Keys present;
        std::ranges::copy_if(keys_, std::back_inserter(present),
                             [&](auto& key) { return model_.contains(key); });
        const auto all = std::exchange(keys_, present);
        const auto upsert = [&](auto& key) {
            return api_.alphas().upsert(item_of(key, R"(,"tag":"whole")"));
        };
        check_writes(upsert, "whole", false);
        keys_ = all;
        std::ranges::shuffle(keys_, random_);
        keys_.resize(6);
        check_writes([&](auto& key) { return api_.alphas().remove(key); }, "", true);
        return answered_;
    }

private:
    std::string text() {
        static const Keys parts{"a",    "b",      "7",      "00",      "v1", ".",  "..", ".json",
                                ".2",   "/",      "\\",     "'",       "\"", ",",  " ",  "%",
                                "%2F",  "+",      "&",      "=",       "?",  "#",  "(",  ")",
                                "')",   "A",      "null",   "$NOW",    "*",  "||", "é",  "{key}",
                                "\"||", "id!=\"", "' or '", "{value}", ";",  ":",  "|",  "true"};
        std::string all;
        for (auto count = 1 + (random_() % 3); count > 0; --count) {
            all += parts[random_() % parts.size()];
        }
        return all;
    }

    static std::string tag_of(const std::string& tag) { return R"({"tag":)" + quote(tag) + "}"; }

    /// Makes the calls in one tick, or else one by one.
    template <class Call>
    auto call_all(const Keys& keys, Call call) {
        if (random_() % 2 == 0) {
            return api_.together(keys, call);
        }
        std::vector<decltype(call(keys.front()))> futures;
        for (const auto& key : keys) {
            futures.emplace_back(call(key)).wait();
        }
        return futures;
    }

    void check_finds() {
        const auto finds =
            call_all(keys_, [&](auto& key) { return api_.alphas().find_first(key); });
        for (std::size_t at = 0; at < keys_.size(); ++at) {
            const auto& key = keys_[at];
            INFO("find <", key, ">: ", message(finds[at]));
            REQUIRE(outcome(finds[at]) == "ok");
            const auto item = finds[at].get();
            CHECK(item.has_value() == model_.contains(key));
            CHECK((!item || Key((*item)["id"]).text() == key));
        }
    }

    void check_queries() {
        Keys tags = keys_;
        for (const auto& entry : model_) {
            tags.push_back(entry.second);
        }
        const auto finds =
            call_all(tags, [&](auto& tag) { return api_.alphas().find_all_by("tag", tag); });
        for (std::size_t at = 0; at < tags.size(); ++at) {
            Keys expected;
            for (const auto& [key, tag] : model_) {
                if (tag == tags[at]) {
                    expected.push_back(key);
                }
            }
            INFO("find by <", tags[at], ">: ", message(finds[at]));
            REQUIRE(outcome(finds[at]) == "ok");
            CHECK(keys_of(finds[at].get()) == expected);
        }
    }

    /// A write may be refused, where the server has no route to a key. Then it changes nothing.
    template <class Call>
    void check_writes(Call call, const std::string& tag, bool removes) {
        const auto writes = call_all(keys_, call);
        const auto results = Api::outcomes(writes);
        auto stored = api_.stored("tag");
        for (std::size_t at = 0; at < keys_.size(); ++at) {
            const auto& key = keys_[at];
            INFO(std::string(removes ? "remove <" : "update <"), key, ">: ", message(writes[at]));
            if (!model_.contains(key)) {
                CHECK(results[at] == (removes ? "ok" : "not_found"));
            } else if (results[at] != "ok") {
                CHECK((results[at] == "unsupported" || results[at] == "bad_request"));
            } else if (++answered_; removes) {
                model_.erase(key);
            } else {
                // Django trims text.
                model_[key] = Json(stored[key]).string();
                CHECK(trimmed(model_[key]) == trimmed(tag));
            }
        }
        std::map<std::string, std::string> actual;
        for (const auto& [key, value] : stored) {
            actual[key] = Json(value).string();
        }
        INFO("keys ", keys_, ", stored ", api_.server.rows());
        CHECK((actual == model_));
        CHECK(api_.stored_keys("betas") == Keys{"a", "x"});
    }

    static std::string trimmed(const std::string& text) {
        const auto start = std::min(text.find_first_not_of(' '), text.size());
        return text.substr(start, text.find_last_not_of(' ') + 1 - start);
    }

    RealServer& api_;
    std::mt19937 random_;
    Keys keys_;
    /// Each record's tag.
    std::map<std::string, std::string> model_;
    int answered_ = 0;
};

}  // namespace

TEST_CASE_FIXTURE(RealServer, "no awkward key or value reads, changes or removes another record") {
    const char* cases = std::getenv("SHEAF_TEST_CASES");
    const int count = cases != nullptr ? std::stoi(cases) : 15;
    int answered = 0;
    for (int seed = 1; seed <= count; ++seed) {
        CAPTURE(seed);
        if (seed % 3 == 0) {
            reopen();
        }
        answered += AwkwardCase(*this, static_cast<unsigned>(seed)).play();
    }
    CHECK(answered > count * 3);
}

}  // namespace sheaf::test
