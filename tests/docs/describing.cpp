// The example of the docs on describing a backend.
#include <support/checks.hpp>

#include <sheaf/plugin_library.hpp>
#include <sheaf/sdk/description.hpp>

namespace {

using sheaf::plugin::DescribeRequest;
using sheaf::plugin::Description;
using sheaf::plugin::Setting;

struct Shop {
    explicit Shop(sheaf::plugin::Setup& /*setup*/) {}

    static std::optional<Description> describe_backend(const DescribeRequest& request) {
        if (!request.source().starts_with("shop://")) {
            return std::nullopt;
        }
        Description description;
        description.options["url"] = request.source();
        auto& lists = description.options["lists"];
        lists["orders"]["fields"] = Setting::list({"number", "total"});
        lists["orders"].set("page_size", 100).suggest("The server does not say what it allows.");
        lists.note("visits is not mapped, because it has no key.");
        description.collections["orders"]["key"] = "number";
        return description;
    }
};

struct Refusing {
    explicit Refusing(sheaf::plugin::Setup& /*setup*/) {}

    static std::optional<Description> describe_backend(const DescribeRequest& request) {
        throw sheaf::plugin::OptionError("/port", std::string(request.options().text()));
    }
};

}  // namespace

TEST_CASE("a plugin describes the sources that are its own") {
    static constexpr auto descriptor = sheaf::plugin::describe<Shop>("shop", "1");
    const sheaf::PluginConfig entry{.descriptor = &descriptor};
    const sheaf::PluginLibrary library(entry, {});
    CHECK(!library.describe("app.db", entry, {}));
    CHECK(library.describe("shop://a", entry, {}).value_or("") ==
          R"({"options":{"url":"shop://a","lists":{"orders":{"fields":["number","total"],)"
          R"("page_size":100}}},"collections":{"orders":{"key":"number"}},"comments":[)"
          R"({"inside":"/options/lists","text":"visits is not mapped, because it has no key."},)"
          R"({"suggestion":"/options/lists/orders/page_size",)"
          R"("text":"The server does not say what it allows."}]})");
}

TEST_CASE("a plugin that describes gets defaults, lacks required options, and can name one") {
    static constexpr auto descriptor = sheaf::plugin::describe<Refusing>(
        "refusing", "1", R"({"required": ["url"], "properties": {"port": {"default": 80}}})");
    const sheaf::PluginConfig entry{.name = "r", .descriptor = &descriptor};
    const sheaf::PluginLibrary library(entry, {});
    CHECK(sheaf::test::thrown([&] { return library.describe("x", entry, {}); }) ==
          R"(plugin: plugin "r": options.port: {"port":80})");
}
