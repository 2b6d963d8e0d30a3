// A scratch folder in which `sheaf init` runs.
#pragma once

#include "cli/fixture/app_folder.hpp"

#include <sheaf/json.hpp>

#include <filesystem>
#include <string>
#include <utility>

namespace sheaf::test {

struct InitFolder : AppFolder {
    /// Runs the program with just these words.
    Exited run(Words words, std::string_view input = {}) const {
        words.insert(words.begin(), SHEAF_PROGRAM);
        Process process(words, path());
        process.write(input);
        return process.finish();
    }

    /// Runs `sheaf init` with the plugin of describing_plugin.c, which gives `answer`.
    Exited describe(std::string_view answer, Words words = {"mock"}) const {
        write("answer.json", answer);
        words.insert(words.begin(), {"init", "--plugin", describing_plugin().string()});
        return run(std::move(words));
    }

    /// The options that this plugin gets when the config is opened.
    [[nodiscard]] std::string opened(const std::string& config = "sheaf.yaml") const {
        CHECK_EXIT(run({"check", "-c", config}), 0);
        return split_lines(read("opened.json")).at(0);
    }

    [[nodiscard]] bool has(std::string_view name) const { return exists(*this / name); }

    static std::filesystem::path describing_plugin() {
        return std::filesystem::absolute(SHEAF_DESCRIBING_PLUGIN);
    }
};

}  // namespace sheaf::test
