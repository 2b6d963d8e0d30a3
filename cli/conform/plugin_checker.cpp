#include "conform/plugin_checker.hpp"

#include "conform/context.hpp"
#include "deployment.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace sheaf::cli::conform {
namespace {

constexpr std::string_view timeout_advice =
    "Call `finish` exactly once for every call, on every path, also after resolving everything "
    "or nothing. If the backend is only slow, raise `timeout`.";

std::string_view skip_reason(Capability what) {
    constexpr std::array<std::string_view, 13> reasons{
        "it resolves no find",         "it resolves no create",
        "it resolves no update",       "it resolves no upsert",
        "it resolves no remove",       "it resolves no query",
        "it resolves no find_all_by",  "it resolves no create or upsert",
        "it has no execute_bulk hook", "it has no reserve hook",
        "it has no end_session hook",  "it has no structure hook",
        "it has no lifecycle hook"};
    return reasons.at(static_cast<std::size_t>(what));
}

std::set<Capability> declared_by(const PluginInfo& plugin) {
    std::set<Capability> capabilities;
    for (const auto hook : plugin.hooks) {
        switch (hook) {
            case Hook::execute_bulk: capabilities.insert(Capability::execute_bulk); break;
            case Hook::reserve: capabilities.insert(Capability::reserve); break;
            case Hook::end_session: capabilities.insert(Capability::end_session); break;
            case Hook::structure: capabilities.insert(Capability::structure); break;
            case Hook::before_fetch:
            case Hook::after_fetch:
            case Hook::before_mutation:
            case Hook::after_mutation: capabilities.insert(Capability::lifecycle); break;
            default: break;
        }
    }
    return capabilities;
}

void declare_collection(Config& config, const std::string& name,
                        const CollectionConfig& collection) {
    const auto& declared = config.collections.try_emplace(name, collection).first->second;
    if (declared.kind != collection.kind) {
        throw FatalError(fmt::format("the scratch collection {} must be of the kind {}", name,
                                     to_string(collection.kind)));
    }
    auto& listed = config.plugins.front().collections;
    if (!listed.empty() && std::ranges::count(listed, name) == 0) {
        listed.push_back(name);
    }
}

/// Only now, since a plugin may refuse to start with a kind of collection that it cannot store.
void declare_hook_collections(Config& config, const std::set<Capability>& capabilities) {
    using enum CollectionKind;
    if (capabilities.contains(Capability::reserve)) {
        declare_collection(config, scratch_for("numbers"),
                           {.sequence = std::string(tag_start) + "{}"});
    }
    if (capabilities.contains(Capability::structure)) {
        for (const auto kind : {dict, list, log, blobs, documents}) {
            declare_collection(config, scratch_for(to_string(kind)), {.kind = kind});
        }
    }
    if (capabilities.contains(Capability::lifecycle)) {
        declare_collection(config, scratch_for("hooks"), {});
        const auto stub = [](plugin::Call& call) {
            for (const auto op : call) {
                if (op.type() == OpType::query) {
                    op.set_results({R"({"id":"a"})"});
                } else if (op.type() == OpType::remove) {
                    op.set_result(std::nullopt);
                } else {
                    op.set_result(R"({"id":"a"})");
                }
            }
        };
        // First, so that nothing of this collection reaches a backend.
        config.plugins.insert(
            config.plugins.begin(),
            {.name = "stand-in for " + config.plugins.front().name,
             .collections = {scratch_for("hooks")},
             .setup = [stub](plugin::Setup& setup) { setup.on(Hook::batch, stub); }});
    }
}

class PluginChecker {
public:
    PluginChecker(Config config, Report& report)
        : name_(config.plugins.front().name), report_(&report), plugin_(start(std::move(config))) {}

    void run(const std::vector<std::string>& groups) {
        if (probe_capabilities(groups)) {
            run_checks();
        }
        if (info_.effect_hooks.size() + info_.effect_actions.size() > 0) {
            report_->begin(name_, "effects");
            report_->skip("they act outside any collection, so they are never run");
        }
        if (left_records_) {
            print_diagnostic(
                fmt::format("{}: records whose tag starts with \"{}\" may be left in {}", name_,
                            tag_start, scratch));
        }
        report_->begin(name_, "it stops");
        plugin_.store.close();
        report_->pass();
    }

private:
    PluginUnderTest start(Config config) {
        tune_for_transfer(config);
        declare_collection(config, std::string(scratch), {});
        declare_collection(config, scratch_for("other"), {});
        declare_collection(config, scratch_for("unique"), {});
        report_->begin(name_, "it starts, stops and starts again");
        info_ = open_store(config).plugins().front();
        const auto capabilities = declared_by(info_);
        declare_hook_collections(config, capabilities);
        PluginUnderTest plugin{open_store(config), report_, config.timeout, "", capabilities};
        report_->pass();
        return plugin;
    }

    /// Gives whether the checks can run.
    bool probe_capabilities(const std::vector<std::string>& groups) {
        plugin_.group = groups.front();
        const auto serves_records = [](Hook hook) { return hook <= Hook::delete_many; };
        if (std::ranges::none_of(info_.hooks, serves_records)) {
            return true;
        }
        report_->begin(name_, fmt::format("it serves the scratch collection {}", scratch));
        try {
            for (const auto& group : groups) {
                plugin_.group = group;
                if (probe()) {
                    report_->pass();
                    return true;
                }
            }
            report_->fail("it resolved no operation, so nothing can be checked",
                          "If it serves only some groups, name one with --group. If it serves only "
                          "some collections, have it serve this one too.");
        } catch (const CallTimedOut& error) {
            report_->fail(error.what(), timeout_advice);
        } catch (const CheckFailed& error) {
            report_->fail(error.what(),
                          "Give the backend an empty collection of that name, or map the name to "
                          "one in the plugin's options. Its items have a string key, an optional "
                          "integer `n` and a string `tag`. Answer a write with the stored item, or "
                          "if the plugin takes none, with UNSUPPORTED.");
        }
        return false;
    }

    /// Makes one call of each type, and notes which the plugin resolves. Gives whether any.
    bool probe() {
        CheckContext t(plugin_);
        const auto known = plugin_.capabilities.size();
        const auto record_support = [&](Capability what, const auto& future) {
            auto result = t.wait(future);
            if (!failed_as(result, ErrorCode::unhandled) &&
                !failed_as(result, ErrorCode::unsupported)) {
                plugin_.capabilities.insert(what);
            }
            return result;
        };
        const auto stored = record_support(Capability::query,
                                           t.records().find_many(Query().limit(20), t.options()));
        if (stored && !std::ranges::all_of(stored.value(), is_scratch_record)) {
            throw CheckFailed("it holds records that no such run wrote, so nothing was written");
        }
        auto written = record_support(Capability::create, t.create("a", 1));
        if (auto replaced = record_support(Capability::upsert, t.upsert("a", 1));
            !t.supports(Capability::create)) {
            written = std::move(replaced);
        }
        record_support(Capability::find, t.find("a"));
        record_support(Capability::update, t.update("a", 2));
        record_support(Capability::find_all_by,
                       t.records().find_all_by("tag", t.prefix(), t.options()));
        record_support(Capability::remove, t.remove("a"));
        if (t.supports(Capability::create) || t.supports(Capability::upsert)) {
            plugin_.capabilities.insert(Capability::store);
            left_records_ = !t.supports(Capability::remove);
            if (!written) {
                CheckContext::compare("storing a record", written.error(), "success");
            }
        }
        return plugin_.capabilities.size() > known;
    }

    static bool is_scratch_record(const Item& item) {
        return item["tag"].text().starts_with('"' + std::string(tag_start));
    }

    void run_checks() {
        for (const auto list : {record_checks, batch_checks, order_checks, query_checks,
                                bulk_checks, structure_checks}) {
            for (const auto& check : list()) {
                report_->begin(name_, check.name);
                try {
                    run_check(check);
                } catch (const CallTimedOut& error) {
                    report_->fail(error.what(), timeout_advice);
                    left_records_ = true;
                    return;
                }
            }
        }
    }

    void run_check(const Check& check) {
        for (const auto needed : check.needs) {
            if (!plugin_.capabilities.contains(needed)) {
                return report_->skip(skip_reason(needed));
            }
        }
        CheckContext context(plugin_);
        try {
            check.run(context);
            report_->pass();
        } catch (const CheckSkipped& error) {
            report_->skip(error.what());
        } catch (const CheckFailed& error) {
            report_->fail(error.what(), check.advice);
        } catch (const Error& error) {
            report_->fail(printable_error(error), check.advice);
        }
        if (check.needs.front() != Capability::structure && !context.clean_up()) {
            left_records_ = true;
        }
    }

    std::string name_;
    Report* report_;
    PluginInfo info_;
    PluginUnderTest plugin_;
    bool left_records_ = false;
};

}  // namespace

void check_plugin(Config config, const std::vector<std::string>& groups, Report& report) {
    PluginChecker(std::move(config), report).run(groups);
}

}  // namespace sheaf::cli::conform
