// Files as people save them.
#include "reading.hpp"

#include <support/files.hpp>

using namespace sheaf;
using namespace sheaf::test;
using namespace std::string_literals;

namespace {

constexpr std::string_view key = "cl\xC3\xA9\xF0\x9F\x8C\xBE";

std::string sample(const std::string& ending, const std::string& field = std::string(key)) {
    return "collections:" + ending + "  a:" + ending + "    key: " + field + ending;
}

template <class Char>
std::string bytes_of(std::basic_string_view<Char> text, bool big_endian) {
    std::string bytes;
    for (const std::uint32_t unit : text) {
        for (std::size_t i = 0; i < sizeof(Char); ++i) {
            bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Char) - 1 - i : i)));
        }
    }
    return bytes;
}

std::string key_in_file(const std::string& bytes) {
    const Scratch scratch;
    return Config::load(scratch.write("app.yaml", bytes)).collections.at("a").key;
}

}  // namespace

TEST_CASE("byte-order marks and line endings change nothing") {
    for (const std::string ending : {"\n", "\r\n", "\r", "\r\r\n", "  \t\n"}) {
        CHECK(key_in_file(sample(ending)) == key);
        CHECK(key_in_file("\xEF\xBB\xBF" + sample(ending)) == key);
        CHECK(refusal(sample(ending) + "oops: 1").starts_with("app.yaml:4:"));
    }
    CHECK(key_in_file(sample("\r\n") + "\x1A") == key);
}

TEST_CASE("UTF-16 and UTF-32 change nothing, with a byte-order mark or without") {
    constexpr std::u16string_view utf16 = u"\uFEFFcollections:\r\n  a: {key: cl\u00E9\U0001F33E}";
    constexpr std::u32string_view utf32 = U"\uFEFFcollections:\r\n  a: {key: cl\u00E9\U0001F33E}";
    for (const bool big_endian : {false, true}) {
        for (const std::size_t start : {0U, 1U}) {
            CHECK(key_in_file(bytes_of(utf16.substr(start), big_endian)) == key);
            CHECK(key_in_file(bytes_of(utf32.substr(start), big_endian)) == key);
        }
    }
    const auto half_a_pair = bytes_of(utf16.substr(0, utf16.size() - 2), false);
    CHECK_CONTAINS(refusal(half_a_pair), "app.yaml:2: this line is not valid UTF-16");
    CHECK_CONTAINS(refusal(bytes_of(utf16, false) + "x"), "app.yaml:2: this line is not valid");
}

TEST_CASE("Windows-1252 is read, but no other code page, and no mix with UTF-8") {
    const auto western =
        Config::parse("collections: {a: {key: \"cl\xE9 \x80 \x9F\"}} # Gr\xF6\xDF");
    CHECK(western.collections.at("a").key == "clé € Ÿ");
    for (const auto* bad_key : {"\xEA\xEB\xFE\xF7", "clé cl\xE9", "\x81"}) {
        CHECK(refusal(sample("\r\n", bad_key)) ==
              "app.yaml:3: this line is not UTF-8, and the file does not look like Windows-1252; "
              "save it as UTF-8");
    }
    CHECK_CONTAINS(refusal("SQLite format 3\0"s), "app.yaml:1: this line has a control character");
}

TEST_CASE("tabs are refused as indentation, and fine where YAML allows them") {
    const std::string message = "this line is indented with a tab; YAML needs spaces";
    CHECK(refusal("batching:\n\tdelay: 1") == "app.yaml:2: " + message);
    CHECK(refusal("batching:\n  delay: 1\n\tmax_size: 1") == "app.yaml:3: " + message);
    CHECK(refusal("batching:\n  \tdelay: 1") == "app.yaml:2: " + message);
    CHECK(refusal("plugins:\n\t- library: a") == "app.yaml:2: " + message);
    CHECK(refusal("plugins:\n- library: a\n\tname: b") == "app.yaml:3: " + message);

    CHECK(key_in_file("collections:\n\t\n\t# note\n  a:\n    key:\tk\t# note") == "k");
    CHECK(key_in_file("{\n\t\"collections\": {\n\t\t\"a\": {\"key\": \"k\"}\n\t}\n}") == "k");
    CHECK(key_in_file(sample("\n", "|-\n      a\n      \tb")) == "a\n\tb");
}

TEST_CASE("what a word processor does to text is named") {
    CHECK_CONTAINS(refusal(sample("\n", "\xE2\x80\x9Cid\xE2\x80\x9D")),
                   "app.yaml:3: this text starts with a typographic quote");
    CHECK_CONTAINS(refusal("batching:\n\xC2\xA0\xC2\xA0"s + "delay: 1"),
                   "app.yaml:2: this line is indented with a no-break space");
}

TEST_CASE("a file is allowed up to the size limit") {
    const Scratch scratch;
    std::string yaml = "cache: true\n#";
    yaml.resize(Config::default_max_bytes, '-');
    CHECK(Config::load(scratch.write("full.yaml", yaml)).cache.has_value());
    const auto over = scratch.write("over.yaml", yaml + "-");
    CHECK_CONTAINS(thrown([&] { Config::load(over); }),
                   "over.yaml: the configuration is larger than the limit of 1048576 bytes");
    CHECK(Config::load(over, SIZE_MAX).cache.has_value());
}

TEST_CASE("a file that cannot be read is named, with the reason") {
    const Scratch scratch;
    CHECK_CONTAINS(thrown([&] { Config::load(scratch / "none.yaml"); }),
                   "none.yaml: cannot read the configuration: No such file");
    CHECK_CONTAINS(thrown([&] { Config::load(scratch.path()); }), "it is a folder");
}

TEST_CASE("relative paths are relative to the file") {
    const Scratch scratch;
    const auto file = scratch.write("etc/app.yaml", "plugin_paths: [./lib, ../lib]");
    const auto config = Config::load(file);
    CHECK(config.base_directory == scratch / "etc");
    CHECK(config.plugin_paths.at(0) == scratch / "etc" / "lib");
    CHECK(config.plugin_paths.at(1).lexically_normal() == scratch / "lib");
    CHECK(parsed("").base_directory == std::filesystem::current_path());
    CHECK_CONTAINS(refusal("plugin_paths: [~/lib]"), "write ${HOME} instead");
}
