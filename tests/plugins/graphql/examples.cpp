#include "examples.hpp"

#include <support/files.hpp>

namespace sheaf::test::graphql {

Config parse_config(std::string_view yaml) {
    auto config = Config::parse(yaml, source_dir() / "config" / "test.yaml");
    config.plugin_paths = {binary_dir() / "lib" / "sheaf"};
    // The tests share their machine with builds.
    config.timeout = std::chrono::minutes(5);
    return config;
}

Config example(std::string_view name, const Edits& edits) {
    auto yaml = read_file(source_dir() / "config" / (std::string(name) + ".yaml"));
    for (const auto& [from, to] : edits) {
        const auto at = yaml.find(from);
        REQUIRE_MESSAGE(at != std::string::npos, "the example has no ", from);
        yaml.replace(at, from.size(), to);
    }
    return parse_config(yaml);
}

std::string keys_of(const std::vector<Item>& items) {
    std::string keys;
    for (const auto& item : items) {
        keys += item["id"].key_text().value() + ' ';
    }
    return keys;
}

std::string numbered_key(int number) {
    return 'k' + std::to_string(1000 + number).substr(1);
}

void fill(const Collection& collection, int count) {
    std::vector<std::string> items;
    items.reserve(static_cast<std::size_t>(count));
    for (int n = 0; n < count; ++n) {
        items.push_back(R"({"id":")" + numbered_key(n) + R"(","n":)" + std::to_string(n) +
                        R"(,"tag":")" + (n % 2 == 0 ? "even" : "odd") + "\"}");
    }
    for (const auto& result : collection.create_many(items).get()) {
        REQUIRE_MESSAGE(static_cast<bool>(result), (result ? "" : result.error().what()));
    }
}

}  // namespace sheaf::test::graphql
