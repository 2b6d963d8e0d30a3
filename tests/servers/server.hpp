// A test's handle on a server that tests/servers/with-servers has started.
#pragma once

#include <string>
#include <string_view>

namespace sheaf::test {

/// Every member throws if the server cannot be reached.
class Server {
public:
    /// `name` is as given to with-servers, such as "json-server".
    explicit Server(std::string_view name);

    /// Such as "http://127.0.0.1:40123".
    [[nodiscard]] const std::string& url() const { return url_; }
    /// How many requests have arrived since the last reset.
    [[nodiscard]] int requests() const { return std::stoi(control("requests")); }
    /// Empties the server's data, and zeroes its count.
    void reset() const { control("reset"); }
    /// Runs one of the controls that frame/serve.mjs describes, and returns its JSON reply.
    std::string control(std::string_view name, std::string_view body = {}) const;
    /// Posts JSON to a path such as "/graphql", and returns the reply, whose status must be 200.
    std::string post(std::string_view path, std::string_view body) const;

private:
    std::string url_;
};

}  // namespace sheaf::test
