// A server that forks its workers, each of which opens its own store on one SQLite file.
#include "backend.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>

namespace {

constexpr int workers = 4;
constexpr int requests_per_worker = 100;

void prepare(const sheaf::Store& store) {
    guest::add_records(store, 1);
}

void serve_requests(const sheaf::Store& store) {
    for (int request = 0; request < requests_per_worker; ++request) {
        guest::add_records(store, 1);
    }
}

void start_workers() {
    {
        // The parent may use a store, if it closes that store before it forks.
        const auto store = sheaf::Store::open("app.yaml");
        prepare(store);
    }
    for (int worker = 0; worker < workers; ++worker) {
        if (fork() == 0) {
            // Each worker opens a store of its own, after the fork.
            const auto store = sheaf::Store::open("app.yaml");
            serve_requests(store);
            store.close();
            std::exit(0);
        }
    }
}

}  // namespace

int main() {
    std::ofstream("app.yaml") << "plugins: [{library: sqlite, options: {path: app.db}}]\n";
    start_workers();
    for (int worker = 0; worker < workers; ++worker) {
        int status = 0;
        guest::expect(wait(&status) > 0 && status == 0, "each worker succeeds");
    }
    guest::expect_records("sqlite", 1 + workers * requests_per_worker);
}
