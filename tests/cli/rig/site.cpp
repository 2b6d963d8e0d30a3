#include "cli/rig/site.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <memory>
#include <utility>

namespace sheaf::test {

Site::Site(std::string_view settings, std::string_view options) {
    // A cross-build gives it no drive letter.
    const auto probe = std::filesystem::absolute(SHEAF_PROBE_PLUGIN).string();
    write("app.yaml", fmt::format(R"({}
collections:
  airports: {{key: iata}}
  invoices: {{sequence: "INV-{{:03}}"}}
  settings: {{kind: dict}}
  queue: {{kind: list}}
  events: {{kind: log}}
  files: {{kind: blobs}}
  articles: {{kind: documents}}
plugins:
  - name: probe
    library: {}
    collections: [offline]
  - name: db
    library: sqlite
    options: {{path: app.db, synchronous: "off", {}}}
)",
                                  settings, sheaf::quote(probe), options));
}

Words Site::command(Words words) {
    words.insert(words.begin() + 1, {"-c", "app.yaml"});
    words.insert(words.begin(), SHEAF_PROGRAM);
    return words;
}

Exited Site::sheaf(Words words, std::string_view input) const {
    Process process(command(std::move(words)), path());
    process.write(input);
    return process.finish();
}

Exited Site::import(const std::string& collection, const std::string& file, std::string_view bytes,
                    Words flags) const {
    write(file, bytes);
    flags.insert(flags.begin(), {"import", collection, file});
    return sheaf(std::move(flags));
}

std::string Site::exported(const std::string& collection, Words flags) const {
    flags.insert(flags.begin(), {"export", collection});
    auto exited = sheaf(std::move(flags));
    CHECK_EXIT(exited, 0);
    return std::move(exited.out);
}

std::string Site::sql(const std::string& statements) const {
    sqlite3* opened = nullptr;
    sqlite3_open((*this / "app.db").string().c_str(), &opened);
    const std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database(opened, sqlite3_close);
    const auto collect = [](void* into, int count, char** values, char** /*names*/) {
        for (int i = 0; i < count; ++i) {
            *static_cast<std::string*>(into) += (values[i] != nullptr ? values[i] : "NULL");
            *static_cast<std::string*>(into) += ';';
        }
        return 0;
    };
    std::string cells;
    if (sqlite3_exec(opened, statements.c_str(), collect, &cells, nullptr) != SQLITE_OK) {
        throw std::runtime_error(sqlite3_errmsg(opened));
    }
    return cells;
}

std::string lines(std::initializer_list<std::string_view> each) {
    std::string text;
    for (const auto line : each) {
        text += line;
        text += '\n';
    }
    return text;
}

std::vector<std::string> split_lines(std::string_view text) {
    std::vector<std::string> each;
    for (auto end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
        each.emplace_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    return each;
}

std::string as_utf16(std::u16string_view text, bool big_endian, bool marked) {
    std::string bytes;
    for (const char16_t unit : (marked ? u"\uFEFF" : u"") + std::u16string(text)) {
        bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
        bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
    }
    return bytes;
}

void check_exit(int line, const Exited& exited, int status, std::string_view message) {
    INFO("line ", line, ": standard error is <", exited.err.substr(0, 2000), ">");
    CHECK(exited.status == status);
    INFO("expected in it: <", message, ">");
    CHECK(exited.err.find(message) != std::string::npos);
}

}  // namespace sheaf::test
