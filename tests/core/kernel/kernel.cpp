// The kernel by itself, wired by hand: no engine, cache, structures, durable effects or YAML.
#include "bulk/runner.hpp"
#include "ops/input.hpp"

#include <doctest/doctest.h>

#include <string>

namespace sheaf::detail {
namespace {

class KernelParts final : public Loop::Parts {
public:
    explicit KernelParts(Loop& loop) : pipeline(loop, catalog, router, no_cache, recorder) {
        const Config config{.batching = BatchingConfig{}};
        const auto plugin =
            std::make_shared<Instance>(PluginConfig{.name = "map"}, load_library(SHEAF_MAP_PLUGIN),
                                       "{}", config, Instance::Host{loop, catalog, recorder});
        router.exchange(std::make_shared<Routing>(Instances{plugin}, config));
        pipeline.configure(config);
    }

    void shut_down() override { router.exchange(std::make_shared<Routing>(Instances(), Config())); }

    Recorder recorder;
    Catalog catalog;
    Router router;
    CacheStage no_cache;
    Pipeline pipeline;
};

std::string item_text(State& state, bool /*consume*/) {
    const auto& item = RoutedOp::of(state).outcome.item;
    return item ? std::string(item->view()) : "nothing";
}

auto item_input(std::string_view item) {
    return [item](Request& request, const Limits& limits) {
        set_item(request, checked_value(item, limits), limits);
    };
}

class Kernel {
public:
    Kernel() { loop_->set_parts(std::make_unique<KernelParts>(*loop_)); }
    Kernel(const Kernel&) = delete;
    Kernel& operator=(const Kernel&) = delete;
    ~Kernel() { loop_->drain(); }

    [[nodiscard]] KernelParts& parts() const { return static_cast<KernelParts&>(loop_->parts()); }
    [[nodiscard]] const CollectionInfo& todos() const {
        return parts().catalog.collection("todos");
    }
    [[nodiscard]] std::uint64_t backend_calls() const {
        return parts().recorder.snapshot().backend_calls;
    }

    Future<std::string> create(std::string_view item) const {
        return parts().pipeline.start<std::string>(todos(), OpType::create, item_text,
                                                   item_input(item));
    }
    Future<std::string> find(const char* key) const {
        return parts().pipeline.start<std::string>(
            todos(), OpType::find, item_text,
            [key](Op& op, const Limits& limits) { set_key(op, Key(key), limits); });
    }

    /// Inserts a and b, and then has the plugin count its items.
    Future<BulkResult> bulk(bool durable) const {
        const auto draft = std::make_shared<BulkDraft>(loop_);
        draft->add(todos(), OpType::bulk_insert, item_input(R"({"id":"a"})"));
        draft->add(todos(), OpType::bulk_insert, item_input(R"({"id":"b"})"));
        draft->add(EffectKind::hook, "count", "null", {});
        const BulkOptions options{.durable = durable, .group = std::string(default_group)};
        return start_async<BulkResult>(
            parts().pipeline, [draft, options, none = BulkExtensions()](AsyncOperation& operation) {
                return run_bulk(operation, *draft, options, none);
            });
    }

private:
    Ref<Loop> loop_ = make_ref<Loop>(nullptr);
};

TEST_CASE_FIXTURE(Kernel, "a tick is one call to a loaded plugin") {
    const auto tick = parts().pipeline.begin_tick();
    const auto created = create(R"({"id":"a"})");
    const auto found = find("a");
    const auto missing = find("b");
    tick->end();

    CHECK(created.get() == R"({"id":"a"})");
    CHECK(found.get() == R"({"id":"a"})");
    CHECK(missing.get() == "nothing");
    CHECK(backend_calls() == 1);
}

TEST_CASE_FIXTURE(Kernel, "a bulk writes, and then runs its effect") {
    const auto result = bulk(false).get();
    CHECK(result.committed);
    CHECK(result.operations.inserted == 2);
    CHECK(result.side_effects.value().at(0).data.value() == "2");
    CHECK(find("b").get() == R"({"id":"b"})");
}

TEST_CASE_FIXTURE(Kernel, "a durable bulk is refused, and writes nothing") {
    CHECK(bulk(true).try_get().error().code() == ErrorCode::unsupported);
    CHECK(find("a").get() == "nothing");
}

}  // namespace
}  // namespace sheaf::detail
