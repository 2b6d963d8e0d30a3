// The controls that json-server.mjs, feathers.mjs and faults.mjs add to those of every server.
#pragma once

#include <servers/server.hpp>

#include <sheaf/json.hpp>

#include <chrono>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace sheaf::test {

/// A request as the server saw it; journal.mjs names its members.
struct Arrival {
    Json operator[](std::string_view path) const { return Json(text).at_path(path); }
    [[nodiscard]] std::string line() const { return (*this)["line"].string(); }
    /// `name` is in lower case. Empty if it was not sent.
    [[nodiscard]] std::string header(std::string_view name) const {
        const auto value = (*this)["headers"][name];
        return value.exists() ? value.string() : "";
    }

    std::string text;
};

/// It starts empty.
class RestServer : public Server {
public:
    explicit RestServer(std::string_view name) : Server(name) { reset(); }

    /// Stores rows, given as a JSON array, without a request that counts.
    void seed(std::string_view table, std::string_view rows) const {
        control("seed", "{" + quote(table) + ":" + std::string(rows) + "}");
    }
    /// What is stored, as a JSON array.
    [[nodiscard]] std::string rows(std::string_view table = "alphas") const {
        return control("rows", table);
    }

    /// The requests since the last look at them.
    [[nodiscard]] std::vector<Arrival> arrivals() const {
        const auto journal = control("journal");
        std::vector<Arrival> all;
        for (const auto& entry : Json(journal)) {
            all.push_back({std::string(entry.value.text())});
        }
        return all;
    }
    /// The same in short: their methods, or their methods and targets.
    [[nodiscard]] std::string methods() const { return join(" ", ' '); }
    [[nodiscard]] std::string lines() const { return join(" | ", '\0'); }

    /// Returns once that many have arrived since the reset, or after a minute.
    void await_requests(int count) const {
        for (int tries = 0; tries < 6000 && requests() < count; ++tries) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        }
    }

    // These are for faults.mjs, which describes them.

    void inject(std::string_view faults) const {
        control("faults", "[" + std::string(faults) + "]");
    }
    [[nodiscard]] std::string origin(std::string_view name) const {
        return Json(control("origins"))[name].string();
    }
    [[nodiscard]] std::string certificate(std::string_view file) const {
        return Json(control("certificates")).string() + "/" + std::string(file);
    }

private:
    [[nodiscard]] std::string join(std::string_view separator, char stop) const {
        std::string all;
        for (const auto& arrival : arrivals()) {
            const auto line = arrival.line();
            all.append(all.empty() ? "" : separator).append(line.substr(0, line.find(stop)));
        }
        return all;
    }
};

}  // namespace sheaf::test
