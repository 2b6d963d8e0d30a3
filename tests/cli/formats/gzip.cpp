// gzip, and the files that are no text, in import, export, run and bulk.
#include "cli/fixture/app_folder.hpp"

#include <zlib.h>

#include <fmt/format.h>

#include <array>

namespace sheaf::test {
namespace {

// These two use zlib's own file interface, which the program does not.
std::string gzipped(const AppFolder& app, std::string_view bytes) {
    auto* const file = gzopen((app / "packed").string().c_str(), "wb");
    REQUIRE(gzfwrite(bytes.data(), 1, bytes.size(), file) == bytes.size());
    REQUIRE(gzclose(file) == Z_OK);
    return app.read("packed");
}

std::string gunzipped(const AppFolder& app, std::string_view name) {
    auto* const file = gzopen((app / name).string().c_str(), "rb");
    REQUIRE(gzdirect(file) == 0);
    std::string bytes;
    std::array<char, 4096> piece{};
    while (const auto count = gzfread(piece.data(), 1, piece.size(), file)) {
        bytes.append(piece.data(), count);
    }
    REQUIRE(gzclose(file) == Z_OK);
    return bytes;
}

TEST_CASE("gzip is known by its content, and the inner name tells the format") {
    const AppFolder app;
    const auto rows = lines({R"({"id":"a","n":"1"})", R"({"id":"b","n":"2"})"});
    const auto table = gzipped(app, "id,n\na,1\nb,2\n");
    CHECK_EXIT(app.import("named", "a.csv.gz", table), 0);
    CHECK_EXIT(app.import("unnamed", "a.csv", table), 0);
    CHECK_EXIT(app.import("unpacked", "a.csv.gz", "id,n\na,1\nb,2\n"), 0);
    CHECK_EXIT(app.sheaf({"import", "piped", "-"}, gzipped(app, rows)), 0);
    CHECK_EXIT(app.import("members", "a.gz",
                          gzipped(app, "id,n\na,") + gzipped(app, "") + gzipped(app, "1\nb,2\n") +
                              std::string(9, '\0')),
               0);
    CHECK_EXIT(app.import("wide", "a.gz", gzipped(app, as_utf16(u"id,n\na,1\nb,2\n"))), 0);
    for (const auto* collection : {"named", "unnamed", "unpacked", "piped", "members", "wide"}) {
        CHECK(app.exported(collection) == rows);
    }
    // A list's format comes from the name alone.
    CHECK_EXIT(app.import("queue", "a.JSONL.GZ", gzipped(app, "1\n2\n")), 0);
    CHECK(app.exported("queue") == "1\n2\n");
}

TEST_CASE("run and bulk read gzip") {
    const AppFolder app;
    CHECK_EXIT(
        app.sheaf({"run"}, gzipped(app, R"({"op":"create","collection":"t","item":{"id":"a"}})")),
        0);
    app.write("plan.gz",
              gzipped(app, R"({"writes":[{"op":"insert","collection":"t","item":{"id":"b"}}]})"));
    CHECK_EXIT(app.sheaf({"bulk", "plan.gz"}), 0);
    CHECK(app.exported("t") == lines({R"({"id":"a"})", R"({"id":"b"})"}));
}

TEST_CASE("gzip that is damaged or cut short is an error, and a file of it stores nothing") {
    const AppFolder app;
    std::string table = "id,text\n";
    for (int i = 0; i < 1500; ++i) {
        table += fmt::format("{},{:x<1000}\n", i, i);
    }
    const auto whole = gzipped(app, table);
    const auto cut = whole.substr(0, whole.size() - 1);
    auto wrong_sum = whole;
    wrong_sum[whole.size() - 6] = static_cast<char>(~whole[whole.size() - 6]);

    CHECK_EXIT(app.import("t", "a.csv.gz", cut), 2, "a.csv.gz: the gzip data is cut short");
    CHECK_EXIT(app.import("t", "a.csv.gz", wrong_sum), 2, "the gzip data is damaged");
    CHECK_EXIT(app.import("t", "a.csv.gz", whole + "7,more\n"), 2, "bytes that are not gzip");
    CHECK_EXIT(app.sheaf({"import", "t", "-", "--atomic"}, cut), 2, "cut short");
    CHECK(app.exported("t").empty());
    CHECK_EXIT(app.sheaf({"import", "t", "-"}, wrong_sum), 2, "the gzip data is damaged");
}

TEST_CASE("a gzip bomb is refused long before its end") {
    const AppFolder app;
    const auto member = gzipped(app, std::string(std::size_t{4} << 20U, 'x'));
    auto bomb = gzipped(app, R"({"id":"a"})"
                             "\n");
    for (int i = 0; i < 256; ++i) {
        bomb += member;
    }
    CHECK_EXIT(app.import("t", "a.jsonl.gz", bomb), 2, "unpacks to more than 64 MiB without a row");
}

TEST_CASE("other packed and binary files are named") {
    using namespace std::string_literals;
    const AppFolder app;
    const auto tar = "a.csv" + std::string(252, '\0') + "ustar" + std::string(250, '\0') + "id\n";
    const std::vector<std::pair<std::string, std::string>> files{
        {"PK\x03\x04\x14\0"s, "zip archive or a workbook"},
        {"\x28\xB5\x2F\xFD\x24", "zstd"},
        {"\xFD\x37zXZ\0"s, "xz"},
        {"BZh91AY&SY", "bzip2"},
        {gzipped(app, gzipped(app, "id\n")), "gzip twice"},
        {gzipped(app, tar), "tar archive"},
        {"\x7F\x45LF\x02\0\0"s, "a binary file"},
    };
    for (const auto& [bytes, kind] : files) {
        CHECK_EXIT(app.import("t", "a.csv", bytes), 2, kind);
    }
    CHECK_EXIT(app.sheaf({"run"}, files[1].first), 2, "zstd");
    CHECK_EXIT(app.import("t", "a.csv", "BZh9,id\n1,2\n"), 0, "1 row stored");
}

TEST_CASE("an output whose name ends in .gz is gzip") {
    const AppFolder app;
    std::string rows;
    for (std::size_t i = 0; i < 300; ++i) {
        std::string text;
        for (std::size_t k = 0; k < 40; ++k) {
            text += std::to_string(std::hash<std::string>()(std::to_string(i) + text));
        }
        rows += fmt::format(R"({{"id":"{:03}","text":"{}"}})", i, text) + '\n';
    }
    app.import("t", "t.jsonl", rows);
    CHECK(app.exported("t", {"-o", "a.jsonl.gz"}).empty());
    CHECK(gunzipped(app, "a.jsonl.gz") == rows);
    CHECK(app.exported("t", {"-o", "a.csv.gz"}).empty());
    CHECK(gunzipped(app, "a.csv.gz") == app.exported("t", {"--format", "csv"}));
    CHECK(app.exported("none", {"-o", "none.gz"}).empty());
    CHECK(gunzipped(app, "none.gz").empty());
}

}  // namespace
}  // namespace sheaf::test
