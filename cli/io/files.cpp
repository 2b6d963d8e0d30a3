#include "io/files.hpp"

#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <cerrno>
#include <system_error>
#include <utility>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <poll.h>
#include <unistd.h>
#endif

namespace sheaf::cli {
namespace {

std::string last_error() {
    return std::generic_category().message(errno);
}

File open_file(const std::string& name, bool writes) {
    if (name == "-") {
        return File(writes ? stdout : stdin);
    }
#ifdef _WIN32
    return File(_wfopen(to_path(name).c_str(), writes ? L"wb" : L"rb"));
#else
    return File(std::fopen(name.c_str(), writes ? "wb" : "rb"));
#endif
}

}  // namespace

std::filesystem::path to_path(std::string_view name) {
#ifdef _WIN32
    return std::u8string(name.begin(), name.end());
#else
    return name;
#endif
}

std::string to_utf8(const std::filesystem::path& path) {
    const auto text = path.generic_u8string();
    return {text.begin(), text.end()};
}

void CloseFile::operator()(std::FILE* file) const noexcept {
    if (file != stdin && file != stdout) {
        std::fclose(file);
    }
}

InputFile::InputFile(const std::string& name)
    : name_(name == "-" ? "standard input" : name), file_(open_file(name, false)) {
    // Linux opens a folder, and Windows calls it a matter of permission.
    const auto failure = file_ ? "" : last_error();
    std::error_code unknown;
    if (name != "-" && std::filesystem::is_directory(to_path(name), unknown)) {
        throw FatalError("cannot read " + name_ + ": it is a folder");
    }
    if (!file_) {
        throw FatalError("cannot read " + name_ + ": " + failure);
    }
    if (const auto size = std::filesystem::file_size(to_path(name), unknown);
        !unknown && name != "-") {
        size_ = size;
    }
}

// Past stdio, which would wait for a full buffer and hide from `wait` what it has read.
std::size_t InputFile::read(std::span<char> into) {
    const auto size = static_cast<unsigned>(std::min<std::size_t>(into.size(), 1U << 30U));
    for (;;) {
        const auto count = ::read(fileno(file_.get()), into.data(), size);
        if (count >= 0) {
            position_ += static_cast<std::size_t>(count);
            return static_cast<std::size_t>(count);
        }
        if (errno == EAGAIN) {
            wait(std::chrono::seconds(1));
        } else if (errno != EINTR) {
            throw FatalError("cannot read " + name_ + ": " + last_error());
        }
    }
}

bool InputFile::wait(std::chrono::milliseconds limit) {
#ifdef _WIN32
    auto* const handle = reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(file_.get())));
    if (GetFileType(handle) != FILE_TYPE_PIPE) {
        DWORD mode = 0;
        if (GetConsoleMode(handle, &mode) == 0) {
            return true;
        }
        // A console cannot tell whether a whole line has been typed.
        Sleep(static_cast<DWORD>(limit.count()));
        return false;
    }
    for (const auto end = std::chrono::steady_clock::now() + limit;; Sleep(1)) {
        DWORD available = 0;
        if (PeekNamedPipe(handle, nullptr, 0, nullptr, &available, nullptr) == 0 || available > 0) {
            return true;
        }
        if (std::chrono::steady_clock::now() >= end) {
            return false;
        }
    }
#else
    pollfd request{.fd = fileno(file_.get()), .events = POLLIN, .revents = 0};
    return poll(&request, 1, static_cast<int>(limit.count())) > 0;
#endif
}

void InputFile::rewind() {
    if (lseek(fileno(file_.get()), 0, SEEK_SET) != 0) {
        throw FatalError("cannot read " + name_ + ": " + last_error());
    }
    position_ = 0;
}

std::optional<double> InputFile::fraction_read() const {
    if (size_ == 0) {
        return std::nullopt;
    }
    return static_cast<double>(position_) / static_cast<double>(size_);
}

TextInput decode(InputFile& file, std::string_view encoding) {
    if (file.size() >= gzip_magic.size()) {
        std::string start(gzip_magic.size(), '\0');
        if (file.read(start) == start.size() && start == gzip_magic) {
            try {
                verify_gzip(file, start);
            } catch (const FatalError& error) {
                throw FatalError(file.name() + ": " + error.what());
            }
        }
        file.rewind();
    }
    return TextInput(file, encoding, [&file] {
        print_diagnostic(
            "note: " + file.name() +
            ": the text is not UTF-8, and is read as Windows-1252; if that is wrong, name its "
            "encoding with --encoding");
    });
}

OutputFile::OutputFile(const std::string& name, std::string shown_as)
    : name_(std::move(shown_as)), file_(open_file(name, true)) {
    if (!file_) {
        throw_write_error();
    }
}

OutputFile::~OutputFile() {
    std::fflush(file_.get());
}

void OutputFile::write(std::string_view bytes) {
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) {
        throw_write_error();
    }
}

void OutputFile::write_line(std::string_view line) {
    write(line);
    write("\n");
}

void OutputFile::flush() {
    if (std::fflush(file_.get()) != 0) {
        throw_write_error();
    }
}

void OutputFile::throw_write_error() const {
    throw FatalError("cannot write " + name_ + ": " + last_error());
}

}  // namespace sheaf::cli
