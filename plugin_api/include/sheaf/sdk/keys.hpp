// Keys: new ones for items that come without, and those that a backend holds as integers.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/edit.hpp>
#include <sheaf/sdk/fork.hpp>

#include <chrono>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <string_view>

namespace sheaf::plugin {

/// A UUID of version 7. It begins with the time, so new keys go to the end of an index, and the
/// keys of one thread ascend. They are unique, but not secret. Safe from any thread.
inline std::string new_key() {
    thread_local std::optional<std::mt19937_64> engine;
    thread_local std::uint32_t seeded_in = 0;
    thread_local std::uint64_t latest = 0;
    // A forked child would otherwise draw the same numbers as its parent.
    if (const auto generation = sheaf::detail::fork_generation();
        !engine || seeded_in != generation) {
        std::random_device device;
        std::seed_seq seed{device(), device(), device(), device(), device(), device()};
        engine.emplace(seed);
        seeded_in = generation;
    }
    auto& random = *engine;

    // Milliseconds, and below them a counter of 12 bits that borrows from the future when full.
    const auto now = std::chrono::duration_cast<std::chrono::milliseconds>(
        std::chrono::system_clock::now().time_since_epoch());
    const auto ticks = static_cast<std::uint64_t>(now.count()) << 12U;
    latest = ticks > latest ? ticks : latest + 1;

    std::string key;
    key.reserve(36);
    for (const std::uint64_t half : {(latest >> 12U << 16U) | 0x7000U | (latest & 0xFFFU),
                                     (random() >> 2U) | (std::uint64_t{1} << 63U)}) {
        for (int shift = 60; shift >= 0; shift -= 4) {
            if (key.size() == 8 || key.size() == 13 || key.size() == 18 || key.size() == 23) {
                key += '-';
            }
            key += "0123456789abcdef"[(half >> shift) & 0xFU];
        }
    }
    return key;
}

/// `item`, whose key field is missing or null, with that key. Every other byte is kept.
inline std::string with_key(std::string_view item, std::string_view field, std::string_view key) {
    const Json object(item);
    const auto start = static_cast<std::size_t>(object.text().data() - item.data());
    return std::string(item).replace(start, object.text().size(),
                                     with_member(object, field, quote(key)));
}

/// The integer whose text is exactly `key`. There is none for "007" or "-0", which must not reach
/// the records 7 and 0.
inline std::optional<std::int64_t> key_as_integer(std::string_view key) {
    const Json number(key);
    if (!number.is_integer() || std::to_string(number.integer()) != key) {
        return std::nullopt;
    }
    return number.integer();
}

}  // namespace sheaf::plugin
