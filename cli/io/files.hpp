// Files and the standard streams. Names are UTF-8, and "-" is the standard stream.
#pragma once

#include "text/text_input.hpp"

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::cli {

std::filesystem::path to_path(std::string_view name);
/// With forward slashes.
std::string to_utf8(const std::filesystem::path& path);

struct CloseFile {
    void operator()(std::FILE* file) const noexcept;
};
using File = std::unique_ptr<std::FILE, CloseFile>;

/// Throws FatalError where it cannot open or read.
class InputFile final : public Source {
public:
    explicit InputFile(const std::string& name);

    std::size_t read(std::span<char> into) override;
    bool wait(std::chrono::milliseconds limit) override;

    /// Goes back to the start. Only for a file whose size is known.
    void rewind();

    /// For messages.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// 0 if it is not known.
    [[nodiscard]] std::uintmax_t size() const { return size_; }
    /// How much of it has been read, if its size is known.
    [[nodiscard]] std::optional<double> fraction_read() const;

private:
    std::string name_;
    File file_;
    std::uintmax_t size_ = 0;
    std::uintmax_t position_ = 0;
};

/// Prints a note if the encoding had to be guessed. `file` must outlive the result.
/// A gzip file that can be read twice is checked first: its checksum comes last, and until then
/// damaged data passes for rows. Throws FatalError.
TextInput decode(InputFile& file, std::string_view encoding);

/// Buffered. Throws FatalError where it cannot open or write.
class OutputFile {
public:
    explicit OutputFile(const std::string& name = "-")
        : OutputFile(name, name == "-" ? "standard output" : name) {}
    /// Messages call it `shown_as`.
    OutputFile(const std::string& name, std::string shown_as);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    /// Writes what is left, but only `flush` can report a failure.
    ~OutputFile();

    void write(std::string_view bytes);
    void write_line(std::string_view line);
    void flush();

private:
    [[noreturn]] void throw_write_error() const;

    std::string name_;
    File file_;
};

}  // namespace sheaf::cli
