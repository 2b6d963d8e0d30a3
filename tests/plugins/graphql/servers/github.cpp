// GitHub's schema, where the server assigns every key and lists lie under a repository.
#include "live_api.hpp"

#include <memory>
#include <random>

namespace sheaf::test::graphql {
namespace {

/// By node id.
using Titles = std::map<std::string, std::string>;

CallOptions in_repository(const std::string& name) {
    return {.params = R"({"owner":"octocat","name":)" + quote(name) + '}'};
}

Titles stored_titles(const LiveApi& api) {
    Titles titles;
    for (const auto& [number, fields] : api.rows("issues")) {
        titles["I_" + number] = Json(fields)["title"].string();
    }
    return titles;
}

/// Makes random calls, and compares each answer with that of a plain map.
class IssueModel {
public:
    explicit IssueModel(const LiveApi& api) : api_(api), issues_(api.store.collection("issues")) {}

    void play_tick() {
        auto tick = api_.store.tick();
        for (auto calls = 1 + random_() % 12; calls > 0; --calls) {
            // An issue that was removed, or has never been, is among them.
            const auto key = "I_" + std::to_string(random_() % (created_ + 1));
            const auto title = random_() % 10 == 0 ? "" : "title " + std::to_string(++serial_);
            switch (random_() % 8) {
                case 0:
                case 1: create(title); break;
                case 2:
                case 3: update(key, title); break;
                case 4: remove(key); break;
                default: find(key);
            }
        }
        tick.end();
        for (const auto& check : std::exchange(checks_, {})) {
            check();
        }
        REQUIRE((stored_titles(api_) == titles_));
    }

    void check_list() const {
        const auto items = issues_.find_many(Query(), in_repository("hello-world")).get();
        Titles listed;
        for (const auto& item : items) {
            listed[item["id"].string()] = item["title"].string();
        }
        CHECK(items.size() == titles_.size());
        CHECK((listed == titles_));
    }

private:
    /// A std::function must be able to copy what it holds.
    template <class T>
    static std::shared_ptr<Future<T>> shared(Future<T> future) {
        return std::make_shared<Future<T>>(std::move(future));
    }

    void create(const std::string& title) {
        const auto future =
            shared(issues_.create(R"({"repositoryId":"R_1","title":)" + quote(title) + '}'));
        checks_.emplace_back([this, future, title] {
            if (title.empty()) {
                CHECK_CONTAINS(message(*future), "Title can't be blank");
                return;
            }
            const auto item = future->get();
            CHECK(item["title"].string() == title);
            CHECK(titles_.emplace(item["id"].string(), title).second);
            ++created_;
        });
    }

    void update(const std::string& key, const std::string& title) {
        const auto future = shared(issues_.update(key, R"({"title":)" + quote(title) + '}'));
        const bool exists = titles_.contains(key);
        if (exists && !title.empty()) {
            titles_[key] = title;
        }
        checks_.emplace_back([future, title, exists] {
            if (!exists) {
                const auto code = outcome(*future);
                CHECK((code == "not_found" || (title.empty() && code == "bad_request")));
            } else if (title.empty()) {
                CHECK_CONTAINS(message(*future), "Title can't be blank");
            } else {
                CHECK(future->get()["title"].string() == title);
            }
        });
    }

    void remove(const std::string& key) {
        titles_.erase(key);
        checks_.emplace_back(
            [future = shared(issues_.remove(key))] { CHECK(message(*future) == "ok"); });
    }

    void find(const std::string& key) {
        const auto title = titles_.contains(key) ? titles_.at(key) : "nothing";
        checks_.emplace_back([future = shared(issues_.find_first(key)), title] {
            const auto item = future->get();
            CHECK((item ? (*item)["title"].string() : "nothing") == title);
        });
    }

    const LiveApi& api_;
    Collection issues_;
    std::mt19937 random_{7};
    Titles titles_;
    unsigned created_ = 0;
    int serial_ = 0;
    std::vector<std::function<void()>> checks_;
};

void seed_issues(const LiveApi& api, int count) {
    api.seed("issues", count,
             [](int n) { return R"({"title":"issue )" + std::to_string(n + 1) + "\"}"; });
}

TEST_CASE("on GitHub's schema, random calls give the answers of a plain map") {
    std::string config;
    SUBCASE("with the config from its address") {
        config = config_from_url("github");
    }
    SUBCASE("with the config from its schema file") {
        const Server server("github");
        const auto file = server.control("schema-file");
        config = config_from_file(Json(file).string(), server.url() + "/graphql");
    }
    const LiveApi api("github", config, {});
    IssueModel model(api);
    for (int tick = 1; tick <= 60; ++tick) {
        INFO("tick ", tick);
        model.play_tick();
        if (tick % 10 == 0) {
            model.check_list();
        }
    }
    CHECK(api.rows("issues").size() > 20);
}

TEST_CASE("on GitHub's schema, finds share `nodes`, and a list follows its cursor") {
    LiveApi api("github");
    seed_issues(api, 250);
    api.warm_up("issues");
    const auto issues = api.store.collection("issues");
    const auto finds = api.in_one_tick(
        260, [&](int n) { return issues.find_first("I_" + std::to_string(n + 1)); });
    Titles found;
    for (const auto& [key, fields] : answers_of(finds)) {
        found[key] = Json(fields)["title"].string();
    }
    CHECK((found == stored_titles(api)));
    const auto traffic = api.traffic();
    CHECK(traffic.requests == 1);
    CHECK(traffic.calls_of("nodes") == 3);

    CHECK(table_of(issues.find_many(Query(), in_repository("hello-world")).get()).size() == 250);
    CHECK(api.requests() == 3);
}

TEST_CASE("a route under a parent, whose selection spreads named fragments") {
    LiveApi api("github", R"(
batching: true
plugins:
  - library: graphql
    options:
      url: ${GITHUB_URL}/graphql
      fragments: |
        fragment Summary on Issue { title ...Status }
        fragment Status on Issue { state }
        fragment Unused on Repository { name }
      collections:
        issues:
          selection: "id: number ...Summary"
          key_type: integer
          find:
            parents: [{field: repository, arguments: {owner: $params.owner, name: $params.name}}]
            field: issue
            arguments: {number: $key}
)",
                {});
    seed_issues(api, 20);
    const auto issues = api.store.collection("issues");
    const auto here = in_repository("hello-world");
    const auto nowhere = in_repository("absent");
    CHECK(text(issues.find_first(1, here).get()) == R"({"id":1,"title":"issue 1","state":"OPEN"})");
    api.traffic();

    SUBCASE("a tick's finds share the parent, and a missing issue is nothing") {
        const auto finds = api.in_one_tick(25, [&](int n) { return issues.find_first(n, here); });
        for (int n = 0; const auto& find : finds) {
            const auto item = find.get();
            CHECK((item ? (*item)["title"].string() : "nothing") ==
                  (n >= 1 && n <= 20 ? "issue " + std::to_string(n) : "nothing"));
            ++n;
        }
        const auto traffic = api.traffic();
        CHECK(traffic.requests == 1);
        CHECK(traffic.calls_of("repository") == 1);
        CHECK(traffic.calls_of("issue") == 25);
    }
    SUBCASE("a missing repository is an error, which does not affect another") {
        const auto finds = api.in_one_tick(
            4, [&](int n) { return issues.find_first(n + 1, n < 2 ? nowhere : here); });
        CHECK_CONTAINS(message(finds[0]), "a Repository with the name 'octocat/absent'");
        CHECK_CONTAINS(message(finds[1]), "a Repository with the name 'octocat/absent'");
        CHECK(finds[2].get().value()["title"].string() == "issue 3");
        CHECK(finds[3].get().value()["title"].string() == "issue 4");
    }
}

}  // namespace
}  // namespace sheaf::test::graphql
