// A scratch folder with a config, in which the real program runs.
#pragma once

#include "support/checks.hpp"
#include "support/files.hpp"
#include "support/process/process.hpp"

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::test {

using Words = std::vector<std::string>;

/// The config is app.yaml, with a SQLite plugin on app.db, behind the plugin of probe_plugin.cpp.
/// It declares the structures `settings`, `queue`, `events`, `files` and `articles`, and the
/// records `airports`, with the key "iata", and `invoices`, with a sequence.
class Site : public Scratch {
public:
    /// `settings` are top-level lines of the config; `options` are more of SQLite's, in flow style.
    explicit Site(std::string_view settings = "batching: true", std::string_view options = {});

    /// The command line for these words, with the config after the first.
    static Words command(Words words);
    /// Runs `command(words)` in this folder.
    Exited sheaf(Words words, std::string_view input = {}) const;
    /// Writes a file, and imports it.
    Exited import(const std::string& collection, const std::string& file, std::string_view bytes,
                  Words flags = {}) const;
    /// What a successful export prints.
    [[nodiscard]] std::string exported(const std::string& collection, Words flags = {}) const;

    [[nodiscard]] std::string read(std::string_view name) const { return read_file(*this / name); }
    /// Runs SQL on app.db, and gives the cells of its rows, each followed by a semicolon.
    std::string sql(const std::string& statements) const;
};

/// Each with a line end behind it.
std::string lines(std::initializer_list<std::string_view> each);
std::vector<std::string> split_lines(std::string_view text);

/// With a byte-order mark, unless `marked` is false.
std::string as_utf16(std::u16string_view text, bool big_endian = false, bool marked = true);

void check_exit(int line, const Exited& exited, int status, std::string_view message = {});

}  // namespace sheaf::test

/// Checks the exit status, and optionally that standard error holds a text.
#define CHECK_EXIT(...) ::sheaf::test::check_exit(__LINE__, __VA_ARGS__)
