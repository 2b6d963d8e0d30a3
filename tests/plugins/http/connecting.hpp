// A client, and a server for it to talk to.
#pragma once

#include <http/client.hpp>
#include <servers/rest/rest_server.hpp>
#include <support/checks.hpp>

#include <algorithm>
#include <future>
#include <map>

namespace sheaf::http {

using namespace std::chrono_literals;

inline Request reading(std::string target = "/alphas") {
    return {.target = std::move(target), .writes = false, .deadline = Clock::now() + 60s};
}

inline Request writing() {
    return {.method = "POST",
            .target = "/alphas",
            .body = R"({"id":"a"})",
            .deadline = Clock::now() + 60s};
}

inline std::string code(const Reply& reply) {
    return std::string(reply.error ? to_string(reply.error->code()) : "ok");
}

inline std::string words(const Reply& reply) {
    return reply.error ? reply.error->what() : "ok";
}

struct Connecting {
    explicit Connecting(std::string_view name = "faults") : server(name) { connect(server.url()); }

    /// `more` are further members of the options.
    void connect(const std::string& url, const std::string& more = "") {
        const auto options = R"({"url":)" + quote(url) + (more.empty() ? "" : ",") + more +
                             R"(,"retries":{"delay":1},"headers":{"X-Token":"the-token"}})";
        client.emplace(read_options(Json(options), "url"));
    }
    std::string trusting(const std::string& more = "") const {
        return R"("tls":{"ca_file":)" + quote(server.certificate("ca.pem")) + more + "}";
    }
    void redirect(int status, const std::string& url) const {
        server.inject(R"({"status":)" + std::to_string(status) + R"(,"headers":{"location":)" +
                      quote(url) + "}}");
    }
    std::future<Reply> start(Request request, std::string_view group = "") {
        const auto promise = std::make_shared<std::promise<Reply>>();
        client->send(client->options().endpoint_of(group), std::move(request),
                     [promise](Reply reply) { promise->set_value(std::move(reply)); });
        return promise->get_future();
    }
    Reply send(Request request) { return start(std::move(request)).get(); }
    /// Sends `count` copies at once, and tells how they ended, such as "299 ok, 1 timeout".
    std::string send_many(const Request& request, std::size_t count) {
        std::vector<std::future<Reply>> replies(count);
        std::ranges::generate(replies, [&] { return start(request); });
        std::map<std::string, int> counts;
        for (auto& reply : replies) {
            ++counts[code(reply.get())];
        }
        std::string text;
        for (const auto& [name, number] : counts) {
            text += (text.empty() ? "" : ", ") + std::to_string(number) + " " + name;
        }
        return text;
    }

    test::RestServer server;
    std::optional<Client> client;
};

}  // namespace sheaf::http
