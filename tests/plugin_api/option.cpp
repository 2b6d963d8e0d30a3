#include <sheaf/sdk/option.hpp>

#include <support/checks.hpp>

#include <sheaf/plugin.hpp>
#include <sheaf/store.hpp>

#include <chrono>
#include <map>
#include <string>

using namespace sheaf;
using namespace std::chrono_literals;

namespace {

struct Pool {
    explicit Pool(plugin::Setup& setup) {
        const plugin::Option options(setup.options());
        size = options["pool"]["size"].integer(size);
        for (const auto& table : options["tables"].children()) {
            table.require(!table.string().empty(), "a table needs a name");
            tables[table.name()] = table.string();
        }
    }

    std::size_t size = 4;
    std::map<std::string, std::string> tables;
};

/// "<pointer>: <message>" of the OptionError that `read` throws.
template <class Read>
std::string option_error(Read read) {
    try {
        static_cast<void>(read());
    } catch (const plugin::OptionError& error) {
        return error.pointer() + ": " + error.what();
    }
    return "ok";
}

}  // namespace

TEST_CASE("an option gives its value, or the fallback if it is missing") {
    const plugin::Option options(Json(R"({"s":"x","b":false,"n":250,"mode":"fast"})"));
    const auto missing = options["absent"]["deeper"];
    CHECK((options["s"].string("y") == "x" && missing.string("y") == "y"));
    CHECK((!options["b"].boolean(true) && missing.boolean(true)));
    CHECK((options["n"].integer(1) == 250 && missing.integer(1) == 1));
    CHECK((options["n"].duration(1s) == 250ms && missing.duration(1s) == 1s));
    CHECK(options["mode"].choice({{"slow", 1}, {"fast", 2}}, 0) == 2);
    CHECK(missing.choice({{"slow", 1}}, 0) == 0);
    CHECK((!missing.exists() && missing.children().empty()));
}

TEST_CASE("an option knows its name and its place") {
    const plugin::Option options(Json(R"({"a/b":{"~":["x","y"]}})"));
    const auto elements = options.children().at(0)["~"].children();
    REQUIRE(elements.size() == 2);
    CHECK(options.children().at(0).name() == "a/b");
    CHECK((elements[1].name() == "1" && elements[1].json().is_string("y")));
    CHECK(elements[1].pointer() == "/a~1b/~0/1");
}

TEST_CASE("a value of the wrong type is an error at its place") {
    const plugin::Option options(Json(R"({"s":"x","n":-1})"));
    const auto text = options["s"];
    const auto number = options["n"];
    CHECK(option_error([&] { return number.string(); }) == "/n: expected a string");
    CHECK(option_error([&] { return number.boolean(); }) == "/n: expected true or false");
    CHECK(option_error([&] { return text.integer(); }) == "/s: expected an integer");
    CHECK(option_error([&] { return number.integer(0U); }) == "/n: the number is out of range");
    CHECK(option_error([&] { return text.choice({{"a", 1}, {"b", 2}}, 0); }) ==
          "/s: expected one of a, b");
}

TEST_CASE("the host names the option that a plugin refuses") {
    static constexpr auto pool = plugin::describe<Pool>("pool", "1");
    const auto open = [](const char* options) {
        return test::thrown([&] {
            Store::open(
                Config{.plugins = {{.name = "p", .options = options, .descriptor = &pool}}});
        });
    };
    CHECK(open(R"({"pool":{"size":2},"tables":{"users":"app_users"}})") == "ok");
    CHECK(open(R"({"tables":{"users":""}})") ==
          R"(config: plugin "p": options.tables.users: a table needs a name)");
}
