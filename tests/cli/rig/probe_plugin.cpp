// Effects that leave a trace in the working directory, and a backend that is always down.
#include <sheaf/plugin.hpp>

#include <filesystem>
#include <fstream>

namespace {

using sheaf::ErrorCode;
using sheaf::Hook;
using sheaf::plugin::Call;

/// Adds its payload to notified.txt, unless a file named "broken" exists.
void notify(Call& call) {
    if (std::filesystem::exists("broken")) {
        call.fail(ErrorCode::unavailable, "the mail server is down");
        return;
    }
    std::ofstream("notified.txt", std::ios::app | std::ios::binary) << call[0].item() << '\n';
    call[0].set_result(std::nullopt);
}

struct Probe {
    explicit Probe(sheaf::plugin::Setup& setup) {
        setup.on(Hook::effect_hook, "notify", notify, {.blocking = true});
        setup.on(Hook::effect_action, "echo",
                 [](Call& call) { call[0].set_result(call[0].item()); });

        const auto refuse = [](Call& call) { call.fail(ErrorCode::unavailable, "no route"); };
        setup.on(Hook::batch, refuse);
        setup.on(Hook::fetch_many, refuse);
    }
};

}  // namespace

SHEAF_PLUGIN(Probe, "probe", "1.0")
