// No other file includes Boost.Process, which is slow to compile. This uses its first API, which
// needs only headers in every Boost that Sheaf supports; the second has become a compiled library.
#include "support/process/process.hpp"

// Asio comes first, since on Windows it must include winsock2.h before anything includes windows.h.
#include <boost/asio/io_context.hpp>
#include <boost/asio/write.hpp>
#include <boost/version.hpp>

#ifdef _WIN32
// Boost.Process 1.81 uses this without including it.
#include <boost/winapi/handle_info.hpp>
#endif

#if BOOST_VERSION >= 108600
#include <boost/process/v1/async_pipe.hpp>
#include <boost/process/v1/child.hpp>
#include <boost/process/v1/cmd.hpp>
#include <boost/process/v1/extend.hpp>
#include <boost/process/v1/io.hpp>
#include <boost/process/v1/start_dir.hpp>
namespace bp = boost::process::v1;
#else
#include <boost/process/async_pipe.hpp>
#include <boost/process/child.hpp>
#include <boost/process/cmd.hpp>
#include <boost/process/extend.hpp>
#include <boost/process/io.hpp>
#include <boost/process/start_dir.hpp>
namespace bp = boost::process;
#endif

#ifndef _WIN32
#include <fcntl.h>
#include <sys/wait.h>
#endif

#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace sheaf::test {
namespace {

namespace asio = boost::asio;

#ifdef _WIN32

bp::async_pipe open_pipe(asio::io_context& io) {
    return {io};
}

bp::async_pipe open_terminal(asio::io_context& /*io*/) {
    throw std::logic_error("these tests cannot make a terminal on Windows");
}

/// Quotes each argument as the C runtime splits them. Boost's own quoting drops an empty argument,
/// and splits one at a tab.
auto command_line(const std::vector<std::string>& command) {
    std::wstring line;
    for (const auto& argument : command) {
        const std::filesystem::path wide(std::u8string(argument.begin(), argument.end()));
        std::size_t backslashes = 0;
        line += L'"';
        for (const auto c : wide.native()) {
            line.append(c == L'"' ? backslashes + 1 : 0, L'\\').push_back(c);
            backslashes = c == L'\\' ? backslashes + 1 : 0;
        }
        line.append(backslashes, L'\\').append(L"\" ");
    }
    return bp::cmd(std::move(line));
}

int exit_status(const bp::child& child) {
    return child.exit_code();
}

#else

int checked(int result, const char* what) {
    if (result < 0) {
        throw std::system_error(errno, std::generic_category(), what);
    }
    return result;
}

/// Takes over both ends. No later child inherits them, or this one's input would never end.
bp::async_pipe adopt(asio::io_context& io, bp::pipe ends) {
    checked(fcntl(ends.native_source(), F_SETFD, FD_CLOEXEC), "fcntl");
    checked(fcntl(ends.native_sink(), F_SETFD, FD_CLOEXEC), "fcntl");
    bp::async_pipe pipe(io, ends);
    ends.assign_source(-1);
    ends.assign_sink(-1);
    return pipe;
}

bp::async_pipe open_pipe(asio::io_context& io) {
    return adopt(io, bp::pipe());
}

bp::async_pipe open_terminal(asio::io_context& io) {
    bp::pipe ends(checked(posix_openpt(O_RDWR | O_NOCTTY), "posix_openpt"), -1);
    checked(unlockpt(ends.native_source()), "unlockpt");
    ends.assign_sink(checked(open(ptsname(ends.native_source()), O_WRONLY | O_NOCTTY), "open"));
    return adopt(io, std::move(ends));
}

/// In Boost 1.81, `bp::args` has undefined behaviour for an empty argument.
auto command_line(const std::vector<std::string>& command) {
    std::vector<char*> argv;
    for (const auto& argument : command) {
        argv.push_back(const_cast<char*>(argument.c_str()));
    }
    argv.push_back(nullptr);
    return bp::extend::on_setup([argv](auto& launcher) {
        launcher.exe = argv.front();
        launcher.cmd_line = argv.data();
    });
}

/// Boost's `exit_code` does not tell a signal from an exit status.
int exit_status(const bp::child& child) {
    const int status = child.native_exit_code();
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

#endif

}  // namespace

struct Process::State {
    /// One of the child's output streams, and what has come through it.
    struct Output {
        explicit Output(bp::async_pipe opened) : pipe(std::move(opened)) {}

        /// Goes on whenever the loop runs, and closes the pipe at the stream's end.
        void start_reading() {
            pipe.async_read_some(asio::buffer(chunk),
                                 [this](const boost::system::error_code& error, std::size_t size) {
                                     text.append(chunk.data(), size);
                                     error ? pipe.close() : start_reading();
                                 });
        }

        std::array<char, 16384> chunk{};
        std::string text;
        bp::async_pipe pipe;
    };

    explicit State(Stderr errors)
        : in(open_pipe(io)),
          out(open_pipe(io)),
          err(errors == Stderr::terminal ? open_terminal(io) : open_pipe(io)) {}

    /// Serves all three streams meanwhile, so that the child never waits at a full pipe.
    template <class Condition>
    void run_until(Condition holds) {
        io.restart();
        while (!holds()) {
            if (io.run_one_for(std::chrono::minutes(2)) == 0) {
                throw std::runtime_error("the program hangs; it said: " + err.text);
            }
        }
    }

    asio::io_context io;
    bp::async_pipe in;
    bool writing = false;
    Output out;
    Output err;
    bp::child child;
};

Process::Process(const std::vector<std::string>& command, const std::filesystem::path& folder,
                 Stderr errors)
    : state_(std::make_unique<State>(errors)) {
#ifndef _WIN32
    // A child may end before it has read all of its input.
    std::signal(SIGPIPE, SIG_IGN);
#endif
    const auto start = [&](auto... redirections) {
        state_->child =
            bp::child(command_line(command), bp::start_dir(folder.native()),
                      (bp::std_in < state_->in), (bp::std_out > state_->out.pipe), redirections...);
    };
    if (errors == Stderr::inherited) {
        state_->err.pipe.close();
        start();
    } else {
        start(bp::std_err > state_->err.pipe);
        state_->err.start_reading();
    }
    state_->out.start_reading();
}

Process::~Process() = default;

void Process::write(std::string_view bytes) {
    if (bytes.empty()) {
        return;
    }
    state_->writing = true;
    asio::async_write(state_->in, asio::buffer(bytes.data(), bytes.size()),
                      [this](const boost::system::error_code& /*error*/, std::size_t /*size*/) {
                          state_->writing = false;
                      });
    state_->run_until([this] { return !state_->writing; });
}

void Process::close_input() {
    state_->in.close();
}

std::string Process::read_line() {
    auto& out = state_->out;
    state_->run_until(
        [&out] { return out.text.find('\n') != std::string::npos || !out.pipe.is_open(); });
    const auto end = out.text.find('\n');
    if (end == std::string::npos) {
        throw std::runtime_error("the output ended; the program said: " + finish().err);
    }
    auto line = out.text.substr(0, end);
    out.text.erase(0, end + 1);
    return line;
}

bool Process::running() {
    return state_->child.running();
}

Exited Process::finish() {
    close_input();
    state_->run_until(
        [this] { return !state_->out.pipe.is_open() && !state_->err.pipe.is_open(); });
    state_->child.wait();
    return {exit_status(state_->child), std::move(state_->out.text), std::move(state_->err.text)};
}

#ifndef _WIN32

void Process::send_signal(int number) {
    // Once a child has ended and been waited for, its id may be another process's.
    if (!running()) {
        return;
    }
    checked(kill(state_->child.id(), number), "kill");
    // Its other threads run on until the one that got the signal is scheduled.
    if (number == SIGSTOP) {
        checked(waitpid(state_->child.id(), nullptr, WUNTRACED), "waitpid");
    }
}

long Process::peak_memory() const {
    // The figure of wait4 would include this process's memory, which the child starts out in.
    constexpr std::string_view field = "VmHWM:";
    std::ifstream status("/proc/" + std::to_string(state_->child.id()) + "/status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(field)) {
            return std::stol(line.substr(field.size()));
        }
    }
    throw std::runtime_error("the program has ended; it said: " + state_->err.text);
}

#endif

}  // namespace sheaf::test
