#include "conform/report.hpp"

#include <fmt/format.h>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

#include <array>
#include <csignal>
#include <cstdlib>
#include <tuple>

namespace sheaf::cli::conform {
namespace {

constexpr std::array crash_signals{SIGABRT, SIGFPE, SIGILL, SIGSEGV,
#ifdef SIGBUS
                                   SIGBUS
#endif
};

// Made ahead, since a signal handler may not allocate.
std::array<char, 2048> crash_lines{};
volatile std::sig_atomic_t crash_size = 0;

std::string failure_lines(std::string_view title, std::string_view actual,
                          std::string_view advice) {
    return fmt::format("FAIL  {}\n      seen:   {}\n      change: {}\n", title, actual, advice);
}

[[noreturn]] void exit_with(const char* lines, std::size_t size) {
#ifdef _WIN32
    std::ignore = _write(1, lines, static_cast<unsigned>(size));
#else
    std::ignore = write(1, lines, size);
#endif
    std::_Exit(1);
}

void on_crash(int /*signal*/) {
    // NOLINTNEXTLINE(bugprone-signal-handler): it calls only write and _Exit.
    exit_with(crash_lines.data(), static_cast<std::size_t>(crash_size));
}

}  // namespace

Report::Report(std::chrono::milliseconds hang_timeout)
    : hang_timeout_(hang_timeout),
      deadline_(std::chrono::steady_clock::now() + hang_timeout),
      watchdog_([this] { watch(); }) {
    for (const int signal : crash_signals) {
        std::signal(signal, on_crash);
    }
}

Report::~Report() {
    for (const int signal : crash_signals) {
        std::signal(signal, SIG_DFL);
    }
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_one();
    watchdog_.join();
}

void Report::begin(std::string_view plugin, std::string_view check) {
    reset_watchdog();
    const std::scoped_lock lock(mutex_);
    title_ = fmt::format("{}: {}", plugin, check);
    const auto lines = failure_lines(
        title_, "the process crashed",
        "Run this command in a debugger. Look for text that is used after `finish`, absent text "
        "whose null pointer is read, and an exception or panic that leaves a hook.");
    crash_size = static_cast<std::sig_atomic_t>(lines.copy(crash_lines.data(), crash_lines.size()));
}

void Report::pass() {
    ++passed_;
    print(fmt::format("ok    {}\n", title_));
}

void Report::skip(std::string_view reason) {
    ++skipped_;
    print(fmt::format("skip  {} ({})\n", title_, reason));
}

void Report::fail(std::string_view actual, std::string_view advice) {
    ++failed_;
    print(failure_lines(title_, actual, advice));
}

void Report::reset_watchdog() {
    const std::scoped_lock lock(mutex_);
    deadline_ = std::chrono::steady_clock::now() + hang_timeout_;
}

std::string Report::summary() const {
    return fmt::format("{} passed, {} failed, {} skipped", passed_, failed_, skipped_);
}

void Report::print(const std::string& lines) {
    // A reader who is slow to take the output is no fault of the plugin's.
    const std::scoped_lock lock(mutex_);
    output_.write(lines);
    output_.flush();
    deadline_ = std::chrono::steady_clock::now() + hang_timeout_;
}

void Report::watch() {
    std::unique_lock lock(mutex_);
    while (!stopping_) {
        const auto deadline = deadline_;
        if (std::chrono::steady_clock::now() >= deadline) {
            const auto lines = failure_lines(
                title_, fmt::format("nothing happened for {} ms", hang_timeout_.count()),
                "Return from every hook, from `create` and from `destroy`. A hook that waits must "
                "be declared BLOCKING, and must give up when `time_left` is 0.");
            exit_with(lines.data(), lines.size());
        }
        wake_.wait_until(lock, deadline);
    }
}

}  // namespace sheaf::cli::conform
