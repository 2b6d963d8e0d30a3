// The two headers that need another library: <sheaf/asio.hpp> and <sheaf/nlohmann.hpp>.
#include "../fixture.hpp"

#include <sheaf/asio.hpp>
#include <sheaf/nlohmann.hpp>

#include <boost/asio/bind_executor.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/use_future.hpp>

#include <exception>

namespace frozen {
namespace {

namespace asio = boost::asio;

struct Todo {
    std::string id;
    std::vector<std::string> tags;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Todo, id, tags)

asio::awaitable<void> write_and_read(const sheaf::Store& store, std::string& seen) {
    const auto todos = store.collection("todos");
    const auto created = todos.create(R"({"id":"a"})");
    const sheaf::Item item = co_await created.async_wait(asio::use_awaitable);
    seen = text(item);
    try {
        const auto again = todos.create(item);
        co_await again.async_wait(asio::use_awaitable);
    } catch (const sheaf::Error& error) {
        seen += to_string(error.code());
    }
    const auto closed = store.async_close();
    co_await closed.async_wait(asio::use_awaitable);
}

}  // namespace

TEST_CASE("a store runs on the host's Asio executor") {
    const Scratch folder;
    asio::io_context context;
    const auto store = sheaf::Store::open(sqlite_config(folder), context.get_executor());
    std::string seen;
    asio::co_spawn(context, write_and_read(store, seen),
                   [](const std::exception_ptr& failure) { CHECK_FALSE(failure); });
    context.run();
    CHECK(seen == R"({"id":"a"}conflict)");
}

TEST_CASE_FIXTURE(SqliteStore, "async_wait takes any completion token") {
    CHECK(text(todos.create(R"({"id":"a"})").async_wait(asio::use_future).get()) ==
          R"({"id":"a"})");

    asio::io_context context;
    std::string seen;
    todos.find_first("a").async_wait(asio::bind_executor(
        context, [&](const std::exception_ptr& failure, const std::optional<sheaf::Item>& item) {
            seen = failure ? "failed" : text(item);
        }));
    context.run();
    CHECK(seen == R"({"id":"a"})");
}

TEST_CASE_FIXTURE(SqliteStore, "a type that nlohmann/json converts has a Codec") {
    const auto typed = store.collection<Todo>("todos");
    CHECK(typed.create({.id = "milk", .tags = {"shop"}}).get().tags.at(0) == "shop");
    CHECK(text(todos.find_first("milk")) == R"({"id":"milk","tags":["shop"]})");

    todos.create(R"({"id":"eggs","tags":["shop",2]})").get();
    const auto odd = typed.find_first("eggs").try_get();
    CHECK(outcome(odd) == "backend");
    CHECK(contains(odd.error().what(), "tags[1]"));
}

}  // namespace frozen
