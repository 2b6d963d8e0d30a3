// DoubleReader is tested directly, since most standard libraries never fall back on it.
#include <sheaf/sdk/from_chars.hpp>

#include <doctest/doctest.h>

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <string>
#include <string_view>

namespace {

constexpr double untouched = 42;

void check_double(std::string_view text, double expected, std::string_view rest = "",
                  std::errc error = {}) {
    INFO(std::string(text));
    double value = untouched;
    const char* last = text.data() + text.size();
    const auto read = sheaf::detail::DoubleReader::read(text.data(), last, value);
    CHECK(read.ec == error);
    CHECK(std::string(read.ptr, last) == std::string(rest));
    CHECK((std::isnan(expected)
               ? std::isnan(value)
               : std::bit_cast<std::uint64_t>(value) == std::bit_cast<std::uint64_t>(expected)));
}

}  // namespace

TEST_CASE("a double is read with the syntax of from_chars") {
    check_double("-0.0", -0.0);
    check_double("007.50E+1x", 75, "x");
    check_double(".5", 0.5);
    check_double("5.", 5);
    check_double("1,5", 1, ",5");
    check_double("1e", 1, "e");
    check_double("1e+-2", 1, "e+-2");
    check_double("0x10", 0, "x10");
    check_double(std::string_view("1.25").substr(0, 3), 1.2);
    check_double("-Infinity", -std::numeric_limits<double>::infinity());
    check_double("infin", std::numeric_limits<double>::infinity(), "in");
    check_double("NaN(a_1)", std::numeric_limits<double>::quiet_NaN());
    check_double("nan(a", std::numeric_limits<double>::quiet_NaN(), "(a");
    for (const auto* text : {"", "-", ".", "-.e1", ".inf", "+1", " 1", "e1", "in"}) {
        check_double(text, untouched, text, std::errc::invalid_argument);
    }
}

TEST_CASE("a double out of range is reported, and a subnormal one is read") {
    check_double("1.7976931348623157e308", std::numeric_limits<double>::max());
    check_double("3e-324", std::numeric_limits<double>::denorm_min());
    check_double("0e99999999999999999999999", 0);
    for (const auto* text :
         {"1.8e308", "-2e-324", "1e99999999999999999999999", "1e-99999999999999999999999"}) {
        check_double(text, untouched, "", std::errc::result_out_of_range);
    }
}

TEST_CASE("every digit of a very long number counts") {
    const std::string zeros(20'000, '0');
    // 2^53 + 1 lies halfway between two doubles.
    check_double("9007199254740993." + zeros, 0x1p53);
    check_double("9007199254740993." + zeros + "1", 0x1p53 + 2);
    check_double("0." + zeros + "25e20001", 2.5);
    check_double("25" + zeros + "e-20001", 2.5);
}

TEST_CASE("any double is read back from its shortest text") {
    std::mt19937_64 random(std::random_device{}());
    for (int round = 0; round < 5000; ++round) {
        const auto value = std::bit_cast<double>(random());
        std::array<char, 32> text{};
        check_double({text.data(), std::to_chars(text.data(), &text.back(), value).ptr}, value);
    }
}
