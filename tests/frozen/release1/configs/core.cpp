// What each key of the core means in a Config, and what holds without it.
#include "../fixture.hpp"

namespace frozen {

TEST_CASE("every key of the core is read") {
    const auto folder = std::filesystem::path(FROZEN_FOLDER) / "configs";
    auto config = sheaf::Config::load(folder / "core.yaml", sheaf::Config::default_max_bytes);

    const sheaf::BatchingConfig& batching = config.batching.value();
    CHECK(batching.fetch == true);
    CHECK(batching.mutations == false);
    CHECK((batching.delay == 250ms));
    CHECK((batching.max_wait == 2min));
    CHECK(batching.max_size == 10U);
    CHECK(batching.max_bytes == 1'000'000U);
    CHECK(batching.max_in_flight == 4U);
    CHECK((batching.groups.at("mail").max_wait == 1500ms));
    const sheaf::BatchRules& reports = batching.groups.at("reports");
    CHECK(reports.fetch == false);
    CHECK(reports.mutations == true);
    CHECK((reports.delay == 50ms));
    CHECK((reports.max_wait == 2min));
    CHECK(reports.max_size == 100U);
    CHECK(reports.max_bytes == 512U);
    CHECK(reports.max_in_flight == 1U);

    const sheaf::CacheConfig& cache = config.cache.value();
    CHECK(cache.max_entries == 500);
    CHECK(cache.max_bytes == 2U << 20U);
    CHECK((cache.ttl == 24h));
    CHECK((config.timeout == 1h));
    CHECK(config.limits.item_bytes == 100'000);
    CHECK(config.limits.json_depth == 32);
    CHECK(config.limits.key_bytes == 2048);
    CHECK(config.limits.blob_bytes == 1'000'000'000);
    CHECK(config.limits.bulk_bytes == 2U << 30U);
    CHECK(config.limits.pending == 5000);

    const sheaf::CollectionConfig& airports = config.collections.at("airports");
    CHECK(airports.key == "iata");
    CHECK(airports.kind == sheaf::CollectionKind::records);
    CHECK(config.collections.at("invoices").sequence == "INV-{:06}");
    CHECK(config.collections.at("prices").key == "${literal}");
    CHECK(config.collections.at("sessions").kind == sheaf::CollectionKind::dict);
    CHECK(config.collections.at("jobs").kind == sheaf::CollectionKind::list);
    CHECK(config.collections.at("metrics").kind == sheaf::CollectionKind::log);
    CHECK(config.collections.at("assets").kind == sheaf::CollectionKind::blobs);
    CHECK(config.collections.at("articles").kind == sheaf::CollectionKind::documents);

    CHECK(std::filesystem::equivalent(config.base_directory, folder));
    CHECK(config.plugin_paths.at(0).filename() == "plugins");
    const sheaf::PluginConfig& entry = config.plugins.at(0);
    CHECK(entry.name == "old");
    CHECK(entry.library == "release1");
    CHECK(entry.collections == std::vector<std::string>{"airports", "invoices"});
    CHECK(sheaf::Json(entry.options)["serves"].string() == "tier1");

    config.plugin_paths.push_back(std::filesystem::path(FROZEN_SDK_PLUGIN).parent_path());
    const auto store = sheaf::Store::open(config);
    CHECK(text(store.collection("airports").create(R"({"iata":"OSL"})")) == R"({"iata":"OSL"})");
}

TEST_CASE("the defaults") {
    const auto config = sheaf::Config::parse("{}");
    CHECK_FALSE(config.batching.has_value());
    CHECK_FALSE(config.cache.has_value());
    CHECK((config.timeout == 30s));
    CHECK(config.limits == sheaf::Limits{});
    CHECK(config.limits.item_bytes == 16U << 20U);
    CHECK(config.limits.json_depth == 256);
    CHECK(config.limits.key_bytes == 1024);
    CHECK(config.limits.blob_bytes == 256U << 20U);
    CHECK(config.limits.bulk_bytes == 1U << 30U);
    CHECK(config.limits.pending == 1'000'000);

    const auto on = sheaf::Config::parse("{batching: true, cache: true}");
    CHECK(on.batching.has_value());
    CHECK(on.cache.value().max_entries == 10'000);
    CHECK(on.cache.value().max_bytes == 64U << 20U);
    CHECK_FALSE(on.cache.value().ttl.has_value());
    const auto off = sheaf::Config::parse("{batching: false, cache: false}");
    CHECK_FALSE(off.batching.has_value());
    CHECK_FALSE(off.cache.has_value());
}

TEST_CASE("a wrong config is refused") {
    for (const std::string yaml : {"no_such_key: 1", "timeout: soon", "batching: {max_size: 0}",
                                   "timeout: ${SHEAF_FROZEN_UNSET}", "plugins: [{name: a}]"}) {
        CAPTURE(yaml);
        CHECK(thrown([&] { return sheaf::Config::parse(yaml); }) == "config");
    }
    CHECK(thrown([] { return sheaf::Config::parse("batching: true", "app.yaml", 4); }) == "config");
}

}  // namespace frozen
