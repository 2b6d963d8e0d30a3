#include "io/terminal.hpp"

#include <sheaf/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <mutex>
#include <utility>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace sheaf::cli {
namespace {

/// Writes over the progress line, if there is one. `permanent` is false for the next progress line.
void write_to_stderr(std::string_view text, bool permanent) {
    static std::mutex mutex;
    static std::size_t progress_width = 0;

    const std::scoped_lock lock(mutex);
    auto out = progress_width > 0 ? '\r' + std::string(progress_width, ' ') + '\r' : std::string();
    out += text;
    progress_width = permanent ? 0 : text.size();
    std::fwrite(out.data(), 1, out.size(), stderr);
    std::fflush(stderr);
}

}  // namespace

void prepare_standard_streams() {
#ifdef _WIN32
    for (auto* stream : {stdin, stdout, stderr}) {
        _setmode(_fileno(stream), _O_BINARY);
    }
    SetConsoleOutputCP(CP_UTF8);
#endif
}

void print_message(std::string_view text) {
    std::string line(text);
    std::replace_if(
        line.begin(), line.end(),
        [](char c) { return static_cast<unsigned char>(c) < 0x20 && c != '\n' && c != '\t'; }, '?');
    if (!line.ends_with('\n')) {
        line += '\n';
    }
    write_to_stderr(line, true);
}

void print_diagnostic(std::string_view text) {
    print_message("sheaf: " + std::string(text));
}

std::string describe(const std::exception& error) {
    const auto* coded = dynamic_cast<const Error*>(&error);
    return coded == nullptr ? error.what()
                            : fmt::format("{}: {}", to_string(coded->code()), error.what());
}

std::string format_count(std::uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

bool output_is_terminal() {
    return isatty(1) != 0;
}

Progress::Progress(std::string noun, bool enabled)
    : noun_(std::move(noun)), visible_(enabled && isatty(2) != 0) {}

Progress::~Progress() {
    if (visible_) {
        write_to_stderr({}, true);
    }
}

void Progress::update(std::uint64_t count, std::optional<double> fraction) {
    if (!visible_ || std::chrono::steady_clock::now() < next_) {
        return;
    }
    next_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
    std::string bar;
    if (fraction) {
        const auto part = std::clamp(*fraction, 0.0, 1.0);
        bar = fmt::format("[{:<30}] {:3.0f}%  ",
                          std::string(static_cast<std::size_t>(part * 30), '#'), part * 100);
    }
    write_to_stderr(bar + format_count(count, noun_), false);
}

}  // namespace sheaf::cli
