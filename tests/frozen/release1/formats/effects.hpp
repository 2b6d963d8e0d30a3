// The durable effects of format 1, which are the same in effects-1.sql and in mongo-1.jsonl.
//
// Release 1.0.0 stored six, in this order. Each payload names what had become of its effect:
// "parked" after two failures; "revived", which was parked and then retried; "retried", which has
// failed twice; "failed" once, in its own bulk; "skipped" behind that one; and "crashed", whose
// process died while it held the lease.
#pragma once

#include "../fixture.hpp"

#include <map>

namespace frozen {

/// Opens `config`, whose backend holds the effects of `sample`, and runs them all.
inline void check_stored_effects(sheaf::Config config, const std::string& sample) {
    std::string received;
    std::map<std::string, std::string> ids;
    const auto receive = [&](Call& call) {
        const auto state = sheaf::Json(call[0].item())["state"].string();
        received += state + (call.group() == "tenant" ? "@tenant " : " ");
        ids[state] = call[0].key();
        call[0].set_result(std::nullopt);
    };
    config.on(Hook::effect_hook, "mail", receive).on(Hook::effect_action, "index", receive);
    const auto store = sheaf::Store::open(config);
    const auto effects = store.effects();

    const auto stored = effects.list().get();
    REQUIRE(stored.size() == 6);
    const auto summary = [&](std::size_t index) {
        const auto& effect = stored[index];
        return std::string(to_string(effect.kind)) + " " + effect.name + " " + effect.payload +
               (effect.parked ? " is parked" : "");
    };
    CHECK(summary(0) == R"(hook mail {"state":"parked"} is parked)");
    CHECK(summary(1) == R"(hook mail {"state":"revived"})");
    CHECK(summary(2) == R"(hook mail {"state":"retried"})");
    CHECK(summary(3) == R"(hook mail {"state":"failed", "n": 1.50, "$date": "\u00e9"})");
    CHECK(summary(4) == R"(action index {"state":"skipped"})");
    CHECK(summary(5) == R"(action index {"state":"crashed"})");
    CHECK(stored[0].attempts == 2);
    CHECK(stored[1].attempts == 0);
    CHECK(stored[2].attempts == 2);
    CHECK(stored[3].attempts == 1);
    CHECK(stored[4].attempts == 0);
    CHECK(contains(stored[0].last_error, "the mail server is down"));
    CHECK(stored[4].last_error.empty());
    CHECK(effects.parked().get().size() == 1);

    const auto resumed = effects.resume({.concurrency = 1, .backoff = 0ms}).get();
    CHECK(resumed.ok);
    CHECK(resumed.pending == 0);
    CHECK(resumed.parked == 1);
    CHECK(received == "revived retried failed@tenant skipped@tenant crashed ");

    effects.retry(stored[0].id).get();
    CHECK(effects.resume().get().side_effects.size() == 1);
    CHECK(effects.list().get().empty());
    for (const auto& effect : stored) {
        CHECK(ids.at(sheaf::Json(effect.payload)["state"].string()) == effect.id);
        CHECK(contains(sample, R"("effect":")" + effect.id + "\""));
    }
}

}  // namespace frozen
