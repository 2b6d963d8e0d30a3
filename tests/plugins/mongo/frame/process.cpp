#include "process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <stdexcept>

namespace sheaf::test::mongo {
namespace {

struct Child {
    pid_t pid = 0;
    int input = -1;
    int output = -1;
};

Child spawn(std::vector<std::string> command) {
    std::array<int, 2> input{};
    std::array<int, 2> output{};
    if (pipe2(input.data(), O_CLOEXEC) != 0 || pipe2(output.data(), O_CLOEXEC) != 0) {
        throw std::runtime_error("cannot make a pipe");
    }
    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (auto& argument : command) {
        arguments.push_back(argument.data());
    }
    arguments.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
    Child child{.input = input[1], .output = output[0]};
    const int error =
        posix_spawn(&child.pid, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(input[0]);
    close(output[1]);
    if (error != 0) {
        throw std::runtime_error("cannot start " + command.front());
    }
    return child;
}

/// Reads up to `end` or until the child closes its output, and closes this end of it.
std::string read_output(const Child& child, char end) {
    std::string text;
    for (char c = 0; read(child.output, &c, 1) == 1 && c != end;) {
        text += c;
    }
    close(child.output);
    return text;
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
    const auto child = spawn({"/bin/sh", "-c", command});
    close(child.input);
    auto output = read_output(child, '\0');
    int status = 0;
    if (waitpid(child.pid, &status, 0) < 0 || status != 0) {
        throw std::runtime_error(command + " failed:\n" + output);
    }
    return output;
}

std::string word(const std::string& text) {
    std::string quoted = "'";
    for (const char c : text) {
        quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    return quoted + "'";
}

Listener::Listener(const std::string& script, std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(),
                     {setting("SHEAF_TEST_MONGO_PYTHON"),
                      (source_dir() / "tests/plugins/mongo/servers" / script).string()});
    const auto child = spawn(std::move(arguments));
    pid_ = child.pid;
    input_ = child.input;
    port_ = read_output(child, '\n');
    if (port_.empty()) {
        stop();
        throw std::runtime_error(script + " did not start");
    }
}

Listener::~Listener() {
    stop();
}

void Listener::signal(int number) const {
    kill(pid_, number);
    // Its other threads run on until the one that got the signal is scheduled.
    if (number == SIGSTOP) {
        waitpid(pid_, nullptr, WUNTRACED);
    }
}

void Listener::stop() const noexcept {
    signal(SIGKILL);
    waitpid(pid_, nullptr, 0);
    close(input_);
}

void OwnServer::start(std::vector<std::string> flags) {
    flags.insert(flags.end(), {"--data", data_.path().string(), "--port", port_});
    process_.reset();
    port_ = process_.emplace(setting("SHEAF_TEST_MONGO_SERVER") + ".py", std::move(flags)).port();
}

}  // namespace sheaf::test::mongo
