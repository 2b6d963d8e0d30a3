// A host whose Asio has no locks. If a thread of Sheaf's touched it, handlers would get lost.
#define BOOST_ASIO_DISABLE_THREADS

#include "expect.hpp"

#include <sheaf/asio.hpp>
#include <sheaf/sheaf.hpp>

#include <boost/asio/bind_executor.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include <exception>
#include <functional>

namespace {

namespace asio = boost::asio;

void create_many(asio::io_context& io, const sheaf::Store& store) {
    constexpr int count = 300;
    const auto todos = store.collection("todos");
    int created = 0;
    std::function<void()> create_next = [&] {
        todos.create("{}").async_wait(
            asio::bind_executor(io, [&](const std::exception_ptr& failure, const sheaf::Item&) {
                guest::expect(!failure, "the create succeeds");
                if (++created < count) {
                    create_next();
                }
            }));
    };
    std::function<void()> stay_busy = [&] {
        if (created < count) {
            asio::post(io, stay_busy);
        }
    };
    create_next();
    stay_busy();
    io.restart();
    io.run();
    guest::expect(created == count, "every handler has run");
}

}  // namespace

int main() try {
    const auto config =
        sheaf::Config::parse("plugins: [{library: sqlite, options: {path: app.db}}]");
    asio::io_context io;
    const auto on_thread = sheaf::Store::open(config);
    create_many(io, on_thread);
    create_many(io, sheaf::Store::open(config, io.get_executor()));
    guest::expect(on_thread.collection("todos").find_many({}).get().size() == 600,
                  "each record is stored once");
} catch (const std::exception& error) {
    guest::fail(error.what());
}
