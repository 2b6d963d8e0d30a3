#include "conform/examination.hpp"

#include "conform/trial.hpp"
#include "deployment.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/plugin.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace sheaf::cli::conform {
namespace {

constexpr std::string_view on_stall =
    "Call `finish` exactly once for every call, on every path, also after resolving everything "
    "or nothing. If the backend is only slow, raise `timeout`.";

std::string_view lack_of(Can what) {
    constexpr std::array<std::string_view, 13> lacks{
        "it resolves no find",         "it resolves no create",
        "it resolves no update",       "it resolves no upsert",
        "it resolves no remove",       "it resolves no query",
        "it resolves no find_all_by",  "it resolves no create or upsert",
        "it has no execute_bulk hook", "it has no reserve hook",
        "it has no end_session hook",  "it has no structure hook",
        "it has no lifecycle hook"};
    return lacks.at(static_cast<std::size_t>(what));
}

std::set<Can> declared_by(const PluginInfo& plugin) {
    std::set<Can> can;
    for (const auto hook : plugin.hooks) {
        switch (hook) {
            case Hook::execute_bulk: can.insert(Can::execute_bulk); break;
            case Hook::reserve: can.insert(Can::reserve); break;
            case Hook::end_session: can.insert(Can::end_session); break;
            case Hook::structure: can.insert(Can::structure); break;
            case Hook::before_fetch:
            case Hook::after_fetch:
            case Hook::before_mutation:
            case Hook::after_mutation: can.insert(Can::lifecycle); break;
            default: break;
        }
    }
    return can;
}

void offer(Config& config, const std::string& name, const CollectionConfig& collection) {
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
void offer_for_hooks(Config& config, const std::set<Can>& can) {
    using enum CollectionKind;
    if (can.contains(Can::reserve)) {
        offer(config, scratch_for("numbers"), {.sequence = std::string(tag_start) + "{}"});
    }
    if (can.contains(Can::structure)) {
        for (const auto kind : {dict, list, log, blobs, documents}) {
            offer(config, scratch_for(to_string(kind)), {.kind = kind});
        }
    }
    if (can.contains(Can::lifecycle)) {
        offer(config, scratch_for("hooks"), {});
        const auto stand_in = [](plugin::Call& call) {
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
             .setup = [stand_in](plugin::Setup& setup) { setup.on(Hook::batch, stand_in); }});
    }
}

class Examination {
public:
    Examination(Config config, Report& report)
        : name_(config.plugins.front().name),
          report_(&report),
          subject_(start(std::move(config))) {}

    void run(const std::vector<std::string>& groups) {
        if (find_abilities(groups)) {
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
        subject_.store.close();
        report_->pass();
    }

private:
    Subject start(Config config) {
        tune_for_transfer(config);
        offer(config, std::string(scratch), {});
        offer(config, scratch_for("other"), {});
        report_->begin(name_, "it starts, stops and starts again");
        info_ = open_store(config).plugins().front();
        const auto can = declared_by(info_);
        offer_for_hooks(config, can);
        Subject subject{open_store(config), report_, config.timeout, "", can};
        report_->pass();
        return subject;
    }

    /// Gives whether the checks can run.
    bool find_abilities(const std::vector<std::string>& groups) {
        subject_.group = groups.front();
        const auto serves_records = [](Hook hook) { return hook <= Hook::delete_many; };
        if (std::ranges::none_of(info_.hooks, serves_records)) {
            return true;
        }
        report_->begin(name_, fmt::format("it serves the scratch collection {}", scratch));
        try {
            for (const auto& group : groups) {
                subject_.group = group;
                if (probe()) {
                    report_->pass();
                    return true;
                }
            }
            report_->fail("it resolved no operation, so nothing can be checked",
                          "If it serves only some groups, name one with --group. If it serves only "
                          "some collections, have it serve this one too.");
        } catch (const Stalled& stall) {
            report_->fail(stall.what(), on_stall);
        } catch (const Breach& breach) {
            report_->fail(breach.what(),
                          "Give the backend an empty collection of that name, or map the name to "
                          "one in the plugin's options. Its items have a string key, an optional "
                          "integer `n` and a string `tag`. Answer a write with the stored item, or "
                          "if the plugin takes none, with UNSUPPORTED.");
        }
        return false;
    }

    /// Makes one call of each type, and notes which the plugin resolves. Gives whether any.
    bool probe() {
        Trial t(subject_);
        const auto known = subject_.can.size();
        const auto note = [&](Can what, const auto& future) {
            auto result = t.wait(future);
            if (!failed_as(result, ErrorCode::unhandled) &&
                !failed_as(result, ErrorCode::unsupported)) {
                subject_.can.insert(what);
            }
            return result;
        };
        const auto stored = note(Can::query, t.records().find_many(Query().limit(20), t.options()));
        if (stored && !std::ranges::all_of(stored.value(), is_of_a_run)) {
            throw Breach("it holds records that no such run wrote, so nothing was written");
        }
        auto written = note(Can::create, t.create("a", 1));
        if (auto replaced = note(Can::upsert, t.upsert("a", 1)); !t.can(Can::create)) {
            written = std::move(replaced);
        }
        note(Can::find, t.find("a"));
        note(Can::update, t.update("a", 2));
        note(Can::find_all_by, t.records().find_all_by("tag", t.prefix(), t.options()));
        note(Can::remove, t.remove("a"));
        if (t.can(Can::create) || t.can(Can::upsert)) {
            subject_.can.insert(Can::store);
            left_records_ = !t.can(Can::remove);
            if (!written) {
                Trial::compare("storing a record", written.error(), "success");
            }
        }
        return subject_.can.size() > known;
    }

    static bool is_of_a_run(const Item& item) {
        return item["tag"].text().starts_with('"' + std::string(tag_start));
    }

    void run_checks() {
        for (const auto list :
             {record_checks, batch_checks, query_checks, bulk_checks, structure_checks}) {
            for (const auto& check : list()) {
                report_->begin(name_, check.name);
                try {
                    run_check(check);
                } catch (const Stalled& stall) {
                    report_->fail(stall.what(), on_stall);
                    left_records_ = true;
                    return;
                }
            }
        }
    }

    void run_check(const Check& check) {
        for (const auto needed : check.needs) {
            if (!subject_.can.contains(needed)) {
                return report_->skip(lack_of(needed));
            }
        }
        Trial trial(subject_);
        try {
            check.run(trial);
            report_->pass();
        } catch (const Declined& declined) {
            report_->skip(declined.what());
        } catch (const Breach& breach) {
            report_->fail(breach.what(), check.change);
        } catch (const Error& error) {
            report_->fail(told(error), check.change);
        }
        if (check.needs.front() != Can::structure && !trial.clean_up()) {
            left_records_ = true;
        }
    }

    std::string name_;
    Report* report_;
    PluginInfo info_;
    Subject subject_;
    bool left_records_ = false;
};

}  // namespace

void examine(Config config, const std::vector<std::string>& groups, Report& report) {
    Examination(std::move(config), report).run(groups);
}

}  // namespace sheaf::cli::conform
