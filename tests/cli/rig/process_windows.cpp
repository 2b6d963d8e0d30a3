// Process on Windows, where it has no terminal and no figure of memory. Its numbers are handles,
// which the system keeps within 32 bits.
#include "cli/rig/process.hpp"

#include <windows.h>

#include <array>
#include <chrono>
#include <future>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace sheaf::test {
namespace {

void require_success(BOOL succeeded, const char* what) {
    if (succeeded == FALSE) {
        throw std::system_error(static_cast<int>(GetLastError()), std::system_category(), what);
    }
}

/// One word of a command line, as the C runtime splits it.
std::wstring command_word(const std::string& word) {
    std::wstring text = L"\"";
    std::size_t backslashes = 0;
    for (const auto c : std::filesystem::path(std::u8string(word.begin(), word.end())).wstring()) {
        text.append(c == L'"' ? backslashes + 1 : 0, L'\\').push_back(c);
        backslashes = c == L'\\' ? backslashes + 1 : 0;
    }
    return text.append(backslashes, L'\\') + L"\" ";
}

}  // namespace

void Process::Descriptor::reset(int number) {
    if (const int old = std::exchange(number_, number); old >= 0) {
        CloseHandle(LongToHandle(old));
    }
}

Process::Process(const std::vector<std::string>& command, const std::filesystem::path& folder,
                 bool terminal) {
    if (terminal) {
        throw std::logic_error("these tests cannot make a terminal on Windows");
    }
    std::array<Descriptor, 3> theirs;
    const auto connect = [](Descriptor& reader, Descriptor& writer, const Descriptor& inherited) {
        HANDLE from = nullptr;
        HANDLE to = nullptr;
        require_success(CreatePipe(&from, &to, nullptr, 65536), "CreatePipe");
        reader.reset(HandleToLong(from));
        writer.reset(HandleToLong(to));
        HANDLE end = LongToHandle(inherited.get());
        SetHandleInformation(end, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
        return end;
    };
    STARTUPINFOW start{};
    start.cb = sizeof start;
    start.dwFlags = STARTF_USESTDHANDLES;
    start.hStdInput = connect(theirs[0], in_, theirs[0]);
    start.hStdOutput = connect(out_, theirs[1], theirs[1]);
    start.hStdError = connect(err_, theirs[2], theirs[2]);

    std::wstring line;
    for (const auto& word : command) {
        line += command_word(word);
    }
    PROCESS_INFORMATION child{};
    require_success(CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr,
                                   folder.c_str(), &start, &child),
                    "CreateProcess");
    CloseHandle(child.hThread);
    id_ = HandleToLong(child.hProcess);
}

Process::~Process() {
    if (id_ != 0) {
        TerminateProcess(LongToHandle(id_), 1);
        WaitForSingleObject(LongToHandle(id_), INFINITE);
        CloseHandle(LongToHandle(id_));
    }
}

void Process::pump(std::string_view& input) {
    // These pipes cannot be polled, so a thread waits for the write while this one reads.
    std::future<void> written;
    if (!input.empty()) {
        written = std::async(std::launch::async, [this, all = std::exchange(input, {})] {
            DWORD count = 0;
            WriteFile(LongToHandle(in_.get()), all.data(), static_cast<DWORD>(all.size()), &count,
                      nullptr);
        });
    }
    const auto collect = [](Descriptor& from, std::string& into) {
        DWORD count = 0;
        if (from.get() < 0) {
            return false;
        }
        if (PeekNamedPipe(LongToHandle(from.get()), nullptr, 0, nullptr, &count, nullptr) == 0) {
            from.reset();
            return true;
        }
        if (count > 0) {
            std::string chunk(count, '\0');
            ReadFile(LongToHandle(from.get()), chunk.data(), count, &count, nullptr);
            into.append(chunk, 0, count);
        }
        return count > 0;
    };
    using std::chrono::steady_clock;
    for (const auto start = steady_clock::now();; Sleep(1)) {
        const bool said = collect(out_, result_.out);
        const bool complained = collect(err_, result_.err);
        if (written.valid() ? written.wait_for(std::chrono::seconds(0)) == std::future_status::ready
                            : said || complained) {
            return;
        }
        if (steady_clock::now() - start > std::chrono::minutes(2)) {
            TerminateProcess(LongToHandle(id_), 1);
            throw std::runtime_error("the program hangs; it said: " + result_.err);
        }
    }
}

void Process::write(std::string_view bytes) {
    if (!bytes.empty()) {
        pump(bytes);
    }
}

std::string Process::read_line() {
    std::string_view nothing;
    while (result_.out.find('\n') == std::string::npos) {
        if (out_.get() < 0) {
            throw std::runtime_error("the output ended; the program said: " + finish().err);
        }
        pump(nothing);
    }
    auto line = result_.out.substr(0, result_.out.find('\n'));
    result_.out.erase(0, line.size() + 1);
    return line;
}

Exited Process::finish() {
    in_.reset();
    for (std::string_view nothing; out_.get() >= 0 || err_.get() >= 0;) {
        pump(nothing);
    }
    DWORD status = 0;
    WaitForSingleObject(LongToHandle(id_), INFINITE);
    require_success(GetExitCodeProcess(LongToHandle(id_), &status), "GetExitCodeProcess");
    result_.status = static_cast<int>(status);
    return std::move(result_);
}

}  // namespace sheaf::test
