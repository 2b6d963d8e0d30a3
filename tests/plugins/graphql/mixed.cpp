// config/mixed.yaml: one tick over GraphQL, REST and SQLite.
#include "examples.hpp"

#include <support/files.hpp>

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>

namespace sheaf::test::graphql {
namespace {

/// A port that refuses connections, and that nothing else can take while this object lives.
class DeadPort {
public:
    DeadPort() {
        address_.sin_family = AF_INET;
        address_.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        auto* generic = reinterpret_cast<sockaddr*>(&address_);
        socklen_t size = sizeof address_;
        REQUIRE(bind(socket_, generic, size) == 0);
        REQUIRE(getsockname(socket_, generic, &size) == 0);
    }
    DeadPort(const DeadPort&) = delete;
    DeadPort& operator=(const DeadPort&) = delete;
    ~DeadPort() { close(socket_); }

    [[nodiscard]] std::string url() const {
        return "http://127.0.0.1:" + std::to_string(ntohs(address_.sin_port));
    }

private:
    int socket_ = socket(AF_INET, SOCK_STREAM, 0);
    sockaddr_in address_{};
};

/// A write and two finds for one collection.
struct Share {
    explicit Share(const Collection& collection)
        : made(collection.create(R"({"id":"new"})")),
          old(collection.find_first("old")),
          absent(collection.find_first("absent")) {}

    [[nodiscard]] std::string codes() const { return outcomes(made, old, absent); }
    [[nodiscard]] bool any_ready() const { return made.ready() || old.ready() || absent.ready(); }

    Future<Item> made;
    Future<std::optional<Item>> old;
    Future<std::optional<Item>> absent;
};

const std::string all_ok = "ok ok ok ";

struct Mixed {
    explicit Mixed(Edits edits = {}) : store(open(std::move(edits))) {
        yoga.reset();
        rest.reset();
    }

    [[nodiscard]] Store open(Edits edits) const {
        edits.emplace_back("${SHEAF_DB:-sheaf.db}", (folder / "mixed.db").string());
        return Store::open(example("mixed", edits));
    }

    /// The shares of GraphQL, REST and SQLite.
    [[nodiscard]] std::array<Share, 3> tick() const {
        const auto together = store.tick();
        return {Share(store.collection("products")), Share(store.collection("todos")),
                Share(store.collection("notes"))};
    }

    Server yoga{"yoga"};
    Server rest{"json-server"};
    Scratch folder;
    Store store;
};

}  // namespace

TEST_CASE_FIXTURE(Mixed, "each plugin takes its own part of one tick") {
    for (const std::string name : {"products", "todos", "notes"}) {
        store.collection(name).create(R"({"id":"old","tag":")" + name + "\"}").get();
    }
    const int graphql_before = yoga.requests();
    const int rest_before = rest.requests();
    std::string tags;
    for (const auto& share : tick()) {
        CHECK(share.codes() == all_ok);
        CHECK(!share.absent.get());
        tags += share.old.get().value()["tag"].string() + ' ';
    }
    CHECK(tags == "products todos notes ");
    CHECK(yoga.requests() - graphql_before == 2);
    // The create and the list, and four reads that check the first list of a collection.
    CHECK(rest.requests() - rest_before == 6);
    CHECK(yoga.control("writes") == R"(["old","new"])");
}

TEST_CASE("with one server down, only its operations fail") {
    const DeadPort port;
    const std::string down = "unavailable unavailable unavailable ";
    SUBCASE("GraphQL") {
        const Mixed mixed(Edits{{"${YOGA_URL:-http://127.0.0.1:4000}", port.url()}});
        const auto [products, todos, notes] = mixed.tick();
        CHECK(products.codes() + todos.codes() + notes.codes() == down + all_ok + all_ok);
        CHECK_CONTAINS(message(products.old), "catalog");
    }
    SUBCASE("REST") {
        const Mixed mixed(Edits{{"${JSON_SERVER_URL:-http://127.0.0.1:3000}", port.url()}});
        const auto [products, todos, notes] = mixed.tick();
        CHECK(products.codes() + todos.codes() + notes.codes() == all_ok + down + all_ok);
    }
}

TEST_CASE_FIXTURE(Mixed, "nobody waits for another's silent server") {
    const Server* silent = &yoga;
    std::size_t stalled = 0;
    SUBCASE("GraphQL") {}
    SUBCASE("REST") {
        silent = &rest;
        stalled = 1;
    }
    silent->control("hold");
    const auto shares = tick();
    CHECK(shares.at(1 - stalled).codes() == all_ok);
    CHECK(shares[2].codes() == all_ok);
    CHECK(!shares.at(stalled).any_ready());
    silent->control("release");
    CHECK(shares.at(stalled).codes() == all_ok);
}

}  // namespace sheaf::test::graphql
