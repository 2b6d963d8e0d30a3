#include "configs.hpp"

#include <servers/rest/rest_server.hpp>
#include <suite/backend.hpp>

#include <sheaf/sdk/edit.hpp>

#include <algorithm>

namespace sheaf::test {
namespace {

class RestBackend : public Backend {
public:
    [[nodiscard]] PluginConfig plugin() const override {
        auto config = shipped_config(name_);
        // The suites build a Config of their own around this entry.
        config.plugins.front().library = config.plugin_paths.back() / "sheaf_rest.so";
        auto entry = config.plugins.front();
        if (name_ == "pocketbase") {
            entry.options = sheaf::plugin::with_member(
                Json(entry.options), "defaults",
                R"({"envelope":{"omit":["collectionId","collectionName"]}})");
        }
        return entry;
    }
    [[nodiscard]] Abilities abilities() const override {
        return {
            .search = false,
            .keeps_text = false,
            .has_nulls = name_ != "pocketbase",
            .assigns_keys = name_ == "json-server" || name_ == "feathers" || name_ == "pocketbase"};
    }
    [[nodiscard]] int property_cases() const override { return 40; }
    [[nodiscard]] std::vector<std::string> take_rows() const override {
        std::vector<std::string> tables{in_key_order(server_.rows("alphas")),
                                        in_key_order(server_.rows("betas"))};
        server_.reset();
        return tables;
    }

private:
    static std::string in_key_order(const std::string& table) {
        std::vector<Json> rows;
        for (const auto& row : Json(table)) {
            rows.push_back(row.value);
        }
        std::ranges::sort(rows, {}, [](Json row) { return row["id"].key_text(); });
        std::string sorted;
        for (const auto row : rows) {
            sorted.append(sorted.empty() ? "" : ",").append(row.text());
        }
        return "[" + sorted + "]";
    }

    std::string name_ = running_server();
    RestServer server_{name_};
};

}  // namespace

std::unique_ptr<Backend> new_backend() {
    return std::make_unique<RestBackend>();
}

}  // namespace sheaf::test
