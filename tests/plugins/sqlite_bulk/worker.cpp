// A host that the tests run, and kill: bulk_worker JOB LIBRARY OPTIONS JOURNAL
//
// It appends to the journal what it was told and what it did, a line for each, unbuffered.
#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <thread>

namespace {

using namespace std::chrono_literals;

int journal = -1;

void note(const std::string& words) {
    const auto line = words + "\n";
    if (write(journal, line.data(), line.size()) != static_cast<ssize_t>(line.size())) {
        throw std::runtime_error("cannot write to the journal");
    }
}

sheaf::BulkResult checked(const sheaf::Future<sheaf::BulkResult>& future) {
    auto result = future.get();
    if (!result.errors.empty()) {
        throw sheaf::Error(result.errors.front().error);
    }
    return result;
}

/// Waits until the test closes standard input, so that all processes begin together.
void await_start() {
    note("ready");
    while (std::getchar() != EOF) {
    }
}

void take_numbers(const sheaf::Store& store) {
    await_start();
    for (const int size : {1, 2, 5'000, 3, 1, 1, 20, 1}) {
        auto bulk = store.bulk();
        for (int i = 0; i < size; ++i) {
            bulk.add(store.collection("invoices").write().insert("{}"));
            bulk.add(store.collection("receipts").write().insert("{}"));
        }
        std::string lines = "bulk";
        for (const auto& assigned : checked(bulk.execute()).keys) {
            lines += "\nnumber " + assigned.key.text();
        }
        note(lines);
    }
}

/// Places order after order: a head, 20 lines, an invoice, a count and three durable effects.
/// Every third is made of two bulks in a session.
[[noreturn]] void place_orders(const sheaf::Store& store) {
    const sheaf::BulkOptions options{.concurrency = 2, .durable = true, .lease = 30ms};
    store.collection("totals").create(R"({"id":"all","orders":0})").get();
    note("ready");
    for (int order = 0;; ++order) {
        const auto name = std::to_string(order);
        const auto item = R"({"order":)" + name + "}";
        const auto session = store.session();
        const bool in_session = order % 3 == 2;
        auto bulk = in_session ? session.bulk() : store.bulk();
        bulk.add(store.collection("orders").write(order).insert(item));
        for (int effect = 0; effect < 3; ++effect) {
            bulk.add_hook("notify", sheaf::quote(name + " " + std::to_string(effect)));
        }
        if (in_session) {
            checked(bulk.execute(options));
            bulk = session.bulk();
        }
        for (int line = 0; line < 20; ++line) {
            bulk.add(store.collection("lines").write(order * 100 + line).insert(item));
        }
        bulk.add(store.collection("invoices").write().insert(item));
        bulk.add(store.collection("totals").write("all").inc("orders", 1).as_update());
        checked(bulk.execute(options));
        if (in_session) {
            checked(session.commit());
        }
        note("acknowledged " + name);
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 5) {
        throw std::runtime_error("usage: bulk_worker JOB LIBRARY OPTIONS JOURNAL");
    }
    const std::string job = argv[1];
    journal = open(argv[4], O_WRONLY | O_APPEND | O_CREAT, 0600);

    sheaf::Config config;
    config.collections["invoices"].sequence = "INV-{:06}";
    config.collections["receipts"].sequence = "R-{:06}";
    config.plugins.push_back({.name = "db", .library = argv[2], .options = argv[3]});
    const auto notify = [](sheaf::plugin::Call& call) {
        std::this_thread::sleep_for(200us);
        note("ran " + sheaf::Json(call[0].item()).string() + " " + std::string(call[0].key()));
        if (sheaf::Json(call[0].item()).is_string("poison")) {
            std::raise(SIGKILL);
        }
        call[0].set_result(std::nullopt);
    };
    config.on(sheaf::Hook::effect_hook, "notify", notify, {.blocking = true});
    const auto store = sheaf::Store::open(config);

    if (job == "numbers") {
        take_numbers(store);
    } else if (job == "orders") {
        place_orders(store);
    } else if (job == "poison") {
        await_start();
        auto bulk = store.bulk();
        for (const auto* payload : {R"("poison")", R"("harmless")"}) {
            bulk.add_hook("notify", payload);
        }
        checked(bulk.execute({.durable = true, .lease = 30ms}));
    } else if (job == "resume thrice") {
        await_start();
        store.effects().resume({.max_attempts = 3, .backoff = 0ms, .lease = 30ms}).get();
    } else {
        await_start();
        const auto result = store.effects().resume({.backoff = 0ms, .lease = 1h}).get();
        return result.ok && result.pending == 0 && result.parked == 0 ? 0 : 1;
    }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "bulk_worker: %s\n", error.what());
    return 1;
}
