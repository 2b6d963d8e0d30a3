// A rig whose backend declares that its records can depend on each other.
#pragma once

#include <support/rig.hpp>

#include <thread>
#include <utility>

namespace sheaf::test {

class LinkedRig : public Rig {
public:
    /// Opens the store with one entry that has those hooks. All its collections but "free" are
    /// linked.
    Collection open_linked(std::vector<Hook> hooks, const plugin::HookFunction& function,
                           plugin::HookTraits traits = {}) {
        config.plugins.push_back({.name = "db",
                                  .setup =
                                      [=, kinds = std::move(hooks)](plugin::Setup& setup) {
                                          setup.links().set_linked(true);
                                          setup.links().set_linked("free", false);
                                          for (const auto kind : kinds) {
                                              setup.on(kind, function, traits);
                                          }
                                      },
                                  .linked = configured});
        return open();
    }

    template <class Calls>
    static void on_another_thread(Calls calls) {
        std::thread(calls).join();
    }

    /// The entry's `linked`.
    std::optional<bool> configured;
};

}  // namespace sheaf::test
