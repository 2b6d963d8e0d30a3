// A host whose Asio is built with macros that change its classes, beside a store on its own thread.
// ../libraries also builds it with another release of Boost.
#define BOOST_ASIO_DISABLE_EPOLL
#define BOOST_ASIO_NO_DEPRECATED
#define BOOST_ASIO_ENABLE_BUFFER_DEBUGGING

#include "expect.hpp"

#include <sheaf/asio.hpp>
#include <sheaf/sheaf.hpp>

#include <boost/asio/io_context.hpp>

#include <exception>
#include <optional>

int main() try {
    // The delay makes both loops use their timers.
    const auto config = sheaf::Config::parse(R"(
batching: {delay: 5ms}
plugins: [{library: sqlite, options: {path: app.db}}]
)");
    boost::asio::io_context io;
    const auto on_executor = sheaf::Store::open(config, io.get_executor());
    const auto on_thread = sheaf::Store::open(config);
    on_thread.collection("todos").create(R"({"id":"a"})").get();

    int found = 0;
    for (const auto* key : {"a", "b"}) {
        on_executor.collection("todos").find_first(key).async_wait(
            [&](const std::exception_ptr& failure, const std::optional<sheaf::Item>& item) {
                guest::expect(!failure, "the find succeeds");
                guest::expect(io.get_executor().running_in_this_thread(), "io runs the handler");
                found += item ? 1 : 10;
            });
    }
    io.run();
    guest::expect(found == 11, "one record is found, and one is not");
    guest::expect(on_executor.stats().backend_calls == 1, "the finds share a call");
} catch (const std::exception& error) {
    guest::fail(error.what());
}
