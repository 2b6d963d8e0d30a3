// Gathers the fields that a hook call's coroutines read, and sends them together until each has its
// result. It runs on the HTTP client's thread alone.
#pragma once

#include "read/results.hpp"
#include "wire/transport.hpp"

#include <coroutine>
#include <vector>

namespace sheaf::graphql {

class Reader {
public:
    /// The transport must call `gather` before each flush.
    explicit Reader(Transport& transport) : transport_(&transport) {}

    Task<ReadResult> read(Field field);
    void gather();

private:
    struct Read {
        const Field* field = nullptr;
        ReadResult result;
        std::coroutine_handle<> waiter;
    };
    using Reads = std::vector<Read*>;

    /// What has happened to these reads before.
    struct History {
        bool wiped = false;
        /// The server has answered a trivial query since it refused them.
        bool probed = false;
        int throttled = 0;
    };

    http::Detached start(Reads reads);
    // These tell whether the server refused none of the reads in the end.
    Task<bool> ask_all(Reads reads, History history);
    Task<bool> ask(Reads reads, History history);
    Task<bool> after_refusal(Reads reads, Response response, History history);
    Task<bool> ask_in_halves(const Reads& reads, History history);

    Transport* transport_;
    Reads waiting_;
};

}  // namespace sheaf::graphql
