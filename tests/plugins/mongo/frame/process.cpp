#include "process.hpp"

#include <cstdlib>
#include <stdexcept>
#include <utility>

namespace sheaf::test::mongo {
namespace {

std::vector<std::string> script_command(const std::string& script,
                                        std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(),
                     {setting("SHEAF_TEST_MONGO_PYTHON"),
                      (source_dir() / "tests/plugins/mongo/servers" / script).string()});
    return arguments;
}

}  // namespace

std::string setting(const char* name) {
    const char* value = std::getenv(name);
    if (value == nullptr || *value == '\0') {
        throw std::runtime_error(std::string(name) +
                                 " is not set; run this through tests/plugins/mongo/with-server");
    }
    return value;
}

std::string shell(const std::string& command) {
    auto exited = Process({"/bin/sh", "-c", command}).finish();
    if (exited.status != 0) {
        throw std::runtime_error(command + " failed:\n" + exited.out + exited.err);
    }
    return std::move(exited.out);
}

std::string word(const std::string& text) {
    std::string quoted = "'";
    for (const char c : text) {
        quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return quoted + "'";
}

Listener::Listener(const std::string& script, std::vector<std::string> arguments)
    : process_(script_command(script, std::move(arguments)), ".", Stderr::inherited),
      port_(process_.read_line()) {}

void OwnServer::start(std::vector<std::string> flags) {
    flags.insert(flags.end(), {"--data", data_.path().string(), "--port", port_});
    process_.reset();
    port_ = process_.emplace(setting("SHEAF_TEST_MONGO_SERVER") + ".py", std::move(flags)).port();
}

}  // namespace sheaf::test::mongo
