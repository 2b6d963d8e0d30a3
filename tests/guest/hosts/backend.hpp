// A backend as ../backend.py sees it, and work that keeps a store on it busy.
#pragma once

#include "expect.hpp"

#include <sheaf/store.hpp>

#include <array>
#include <cstdio>
#include <string>
#include <vector>

namespace guest {

inline std::string ask_about(const std::string& backend, const std::string& question) {
    const auto command = "python3 -B '" GUEST_BACKEND_SCRIPT "' " + question + " " + backend;
    // NOLINTNEXTLINE(bugprone-command-processor): the words are the test's own.
    auto* output = popen(command.c_str(), "re");
    expect(output != nullptr, command + " starts");
    std::string answer;
    for (std::array<char, 256> line{}; std::fgets(line.data(), line.size(), output) != nullptr;) {
        answer += line.data();
    }
    expect(pclose(output) == 0, command + " succeeds");
    return answer;
}

inline std::string config_of(const std::string& backend) {
    return ask_about(backend, "config");
}

inline void expect_records(const std::string& backend, int count) {
    const int stored = std::stoi(ask_about(backend, "count"));
    expect(stored == count, "another client finds " + std::to_string(count) + " records, not " +
                                std::to_string(stored));
}

/// With `replacement` for the first `part`, if there is one.
inline std::string replaced(std::string text, const std::string& part,
                            const std::string& replacement) {
    const auto at = text.find(part);
    return at == std::string::npos ? text : text.replace(at, part.size(), replacement);
}

/// Creates records, whose keys the plugin or the server assigns, and reads them back.
inline int add_records(const sheaf::Store& store, int count) {
    const auto alphas = store.collection("alphas");
    std::vector<sheaf::Future<sheaf::Item>> creations;
    for (int i = 0; i < count; ++i) {
        creations.push_back(alphas.create(R"({"n":1})"));
    }
    for (auto& creation : creations) {
        const auto item = creation.get();
        const auto id = item["id"];
        const auto key = id.is_integer() ? std::to_string(id.integer()) : id.string();
        expect(alphas.find_first(key).get().has_value(), "a new record is found");
    }
    return count;
}

}  // namespace guest
