// The data that the sides work on. The peers in other languages make the same.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sheaf::bench {

inline constexpr std::size_t item_size = 200;

struct Record {
    std::string key;
    std::string item;
};

/// Keys ascend, which is the order that SQLite is fastest in, so Sheaf's share of a time is
/// largest.
inline std::string key_of(std::size_t number) {
    const auto digits = std::to_string(number);
    return "k" + std::string(8 - digits.size(), '0') + digits;
}

inline Record record_of(std::size_t number) {
    const auto key = key_of(number);
    auto item = R"({"id":")" + key + R"(","n":)" + std::to_string(number) + R"(,"text":")";
    item.resize(item_size - 2, 'x');
    return {key, item + "\"}"};
}

inline std::vector<Record> records_of(std::size_t count) {
    std::vector<Record> records;
    records.reserve(count);
    for (std::size_t number = 0; number < count; ++number) {
        records.push_back(record_of(number));
    }
    return records;
}

}  // namespace sheaf::bench
