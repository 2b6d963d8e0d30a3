#include "cli/rig/process.hpp"

#include "support/files.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace sheaf::test {
namespace {

int checked(int result, const char* what) {
    if (result < 0) {
        throw std::system_error(errno, std::generic_category(), what);
    }
    return result;
}

/// The end that is read, and the end that is written.
std::array<int, 2> open_pipe() {
    std::array<int, 2> ends{};
    checked(pipe2(ends.data(), O_CLOEXEC), "pipe");
    return ends;
}

std::array<int, 2> open_terminal() {
    const int screen = checked(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC), "posix_openpt");
    checked(unlockpt(screen), "unlockpt");
    return {screen, checked(open(ptsname(screen), O_WRONLY | O_NOCTTY | O_CLOEXEC), "open")};
}

}  // namespace

void Process::Descriptor::reset(int number) {
    if (const int old = std::exchange(number_, number); old >= 0) {
        close(old);
    }
}

Process::Process(const std::vector<std::string>& command, const std::filesystem::path& folder,
                 bool terminal) {
    std::signal(SIGPIPE, SIG_IGN);
    std::array<Descriptor, 3> theirs;
    const auto input = open_pipe();
    theirs[0].reset(input[0]);
    in_.reset(input[1]);
    const auto output = open_pipe();
    out_.reset(output[0]);
    theirs[1].reset(output[1]);
    const auto errors = terminal ? open_terminal() : open_pipe();
    err_.reset(errors[0]);
    theirs[2].reset(errors[1]);
    checked(fcntl(in_.get(), F_SETFL, O_NONBLOCK), "fcntl");

    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (const auto& word : command) {
        words.push_back(const_cast<char*>(word.c_str()));
    }
    words.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    int stream = 0;
    for (const auto& end : theirs) {
        posix_spawn_file_actions_adddup2(&actions, end.get(), stream++);
    }
    const int error = posix_spawn(&id_, words.front(), &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw std::system_error(error, std::generic_category(), command.front());
    }
}

Process::~Process() {
    if (id_ != 0) {
        kill(id_, SIGKILL);
        waitpid(id_, nullptr, 0);
    }
}

void Process::pump(std::string_view& input) {
    std::array<pollfd, 3> streams{{{input.empty() ? -1 : in_.get(), POLLOUT, 0},
                                   {out_.get(), POLLIN, 0},
                                   {err_.get(), POLLIN, 0}}};
    if (checked(poll(streams.data(), streams.size(), 120'000), "poll") == 0) {
        throw std::runtime_error("the program hangs; it said: " + result_.err);
    }
    if (streams[0].revents != 0) {
        const auto count = ::write(in_.get(), input.data(), input.size());
        if (count >= 0) {
            input.remove_prefix(static_cast<std::size_t>(count));
        } else if (errno != EAGAIN) {
            input = {};
        }
    }
    const auto collect = [](const pollfd& stream, Descriptor& from, std::string& into) {
        if (stream.revents == 0) {
            return;
        }
        std::array<char, 16384> chunk{};
        if (const auto count = read(from.get(), chunk.data(), chunk.size()); count > 0) {
            into.append(chunk.data(), static_cast<std::size_t>(count));
        } else {
            from.reset();
        }
    };
    collect(streams[1], out_, result_.out);
    collect(streams[2], err_, result_.err);
}

void Process::write(std::string_view bytes) {
    while (!bytes.empty()) {
        pump(bytes);
    }
}

std::string Process::read_line() {
    for (std::string_view nothing;; pump(nothing)) {
        if (const auto end = result_.out.find('\n', lines_read_to_); end != std::string::npos) {
            const auto start = std::exchange(lines_read_to_, end + 1);
            return result_.out.substr(start, end - start);
        }
        if (out_.get() < 0) {
            throw std::runtime_error("the output ended; the program said: " + finish().err);
        }
    }
}

long Process::peak_memory() const {
    // The figure of wait4 would include this process's memory, which the child starts out in.
    const auto status = read_file("/proc/" + std::to_string(id_) + "/status");
    const auto field = status.find("VmHWM:");
    if (field == std::string::npos) {
        throw std::runtime_error("the program has ended; it said: " + result_.err);
    }
    return std::stol(status.substr(field + 6));
}

Exited Process::finish() {
    in_.reset();
    for (std::string_view nothing; out_.get() >= 0 || err_.get() >= 0;) {
        pump(nothing);
    }
    int status = 0;
    checked(waitpid(std::exchange(id_, 0), &status, 0), "waitpid");
    result_.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    result_.out.erase(0, lines_read_to_);
    return std::move(result_);
}

}  // namespace sheaf::test
