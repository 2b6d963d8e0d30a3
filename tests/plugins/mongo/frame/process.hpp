// The servers and relays that tests start for themselves.
#pragma once

#include <support/files.hpp>
#include <support/process/process.hpp>

#include <optional>
#include <string>
#include <vector>

namespace sheaf::test::mongo {

/// An environment variable that `with-server` sets. Throws if it has not.
std::string setting(const char* name);

/// Runs a command of the shell, and gives its standard output. Throws if it fails.
std::string shell(const std::string& command);
/// `text` as one word of such a command.
std::string word(const std::string& text);

/// One of the scripts in servers/, once it listens on 127.0.0.1. The destructor kills it outright.
class Listener {
public:
    Listener(const std::string& script, std::vector<std::string> arguments);

    [[nodiscard]] const std::string& port() const { return port_; }
    [[nodiscard]] std::string uri() const { return "mongodb://127.0.0.1:" + port_ + "/"; }
    void signal(int number) { process_.send_signal(number); }

private:
    Process process_;
    std::string port_;
};

/// A server that a test may harm, unlike the deployment of SHEAF_TEST_MONGO_URI.
class OwnServer {
public:
    /// These take the flags of servers/secantusdb.py or servers/mongod.py.
    explicit OwnServer(const std::vector<std::string>& flags = {}) { start(flags); }
    /// Again, with the same port and data.
    void start(std::vector<std::string> flags = {});
    void kill() { process_.reset(); }
    void signal(int number) { process_->signal(number); }

    [[nodiscard]] const std::string& port() const { return port_; }
    [[nodiscard]] std::string uri() const { return "mongodb://127.0.0.1:" + port_ + "/"; }

private:
    Scratch data_;
    std::string port_ = "0";
    std::optional<Listener> process_;
};

}  // namespace sheaf::test::mongo
