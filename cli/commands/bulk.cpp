// sheaf bulk: one bulk from a plan.
#include "blobs/live_files.hpp"
#include "bulk/plan_text.hpp"
#include "bulk/results.hpp"
#include "commands/all.hpp"
#include "deployment.hpp"
#include "formats/plan.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/bulk.hpp>

#include <fmt/format.h>

namespace sheaf::cli {
namespace {

BulkWrite build_write(const Collection& collection, const Plan::Write& entry) {
    auto write = entry.key.exists() ? collection.write(entry.key) : collection.write();
    for (const auto& [path, value] : entry.set) {
        write.set_json(path.string(), value.text());
    }
    for (const auto& path : entry.unset) {
        write.unset(path.value.string());
    }
    for (const auto& [path, amount] : entry.inc) {
        write.inc(path.string(), amount);
    }
    switch (entry.type) {
        case Plan::Write::Type::insert: return write.insert(entry.item.text());
        case Plan::Write::Type::update: return write.as_update();
        case Plan::Write::Type::patch: return write.as_patch();
        case Plan::Write::Type::remove: break;
    }
    return write.as_delete();
}

Collection collection_of(const Store& store, const Plan::Write& entry, std::size_t index) {
    try {
        return store.collection(entry.collection.string());
    } catch (const Error& error) {
        throw Error(error.code(), fmt::format("writes[{}]: {}", index, error.what()));
    }
}

void add_entries(const Store& store, const Plan& plan, Bulk& bulk) {
    for (const auto& entry : plan.writes) {
        bulk.add(build_write(collection_of(store, entry, bulk.size()), entry));
    }
    for (const auto& effect : plan.effects) {
        const EffectOptions options{effect.throw_on_error, effect.timeout};
        if (effect.is_action) {
            bulk.add_action(effect.name, effect.payload.text(), options);
        } else {
            bulk.add_hook(effect.name, effect.payload.text(), options);
        }
    }
}

void summarise(const BulkResult& result, const std::optional<Error>& failure) {
    for (const auto& entry : result.errors) {
        print_diagnostic(describe(entry.error));
    }
    std::string effects;
    if (result.side_effects) {
        effects =
            fmt::format("; {}, {} failed", format_count(result.side_effects->size(), "effect"),
                        print_failures(*result.side_effects));
    }
    if (failure) {
        print_diagnostic(describe(*failure));
    }
    const auto& counts = result.operations;
    print_message(fmt::format("{} inserted, {} updated, {} deleted, {} skipped{}", counts.inserted,
                              counts.updated, counts.deleted, counts.skipped, effects));
}

class RunBulk final : public Command {
public:
    Usage usage() override {
        return {"bulk",
                "Run one bulk from a JSON plan: its writes together, then its effects",
                {
                    {"PLAN", &file_, "The plan, or - for standard input", "", true},
                    config_argument(config_),
                    encoding_argument(encoding_),
                },
                R"(A plan: {"writes":[{"op":"insert","collection":"bills","item":{"id":"b1"}}],)"
                "\n"
                R"(         "effects":[{"kind":"hook","name":"notify","payload":{}}]})"};
    }

    Exit run() override {
        const auto config = load_config(config_);
        const auto store = open_store(config);
        auto bulk = store.bulk();
        const auto options = read_plan(store, config.limits.bulk_bytes, bulk);

        BulkResult result;
        std::optional<Error> failure;
        try {
            result = bulk.execute(options).get();
        } catch (const EffectError& error) {
            result = error.result();
            failure.emplace(error.code(), error.what());
        } catch (const Error& error) {
            failure = error;
        }

        OutputFile output;
        output.write_line(to_json(result, failure));
        output.flush();
        summarise(result, failure);
        return result.ok && !failure ? Exit::success : Exit::failed;
    }

private:
    BulkOptions read_plan(const Store& store, std::size_t max_bytes, Bulk& bulk) const {
        refuse_live_file(file_);
        InputFile file(file_);
        try {
            const auto text = read_plan_text(file, encoding_, max_bytes);
            const auto plan = parse_plan(text);
            add_entries(store, plan, bulk);
            return {
                .concurrency = plan.concurrency.value_or(BulkOptions{}.concurrency),
                .atomic = plan.atomic,
                .durable = plan.durable,
                .group = plan.group,
                .timeout = plan.timeout,
            };
        } catch (const Error& error) {
            const bool is_too_large = error.code() == ErrorCode::too_large;
            throw FatalError(fmt::format("{}: {}\nNothing was written.", file.name(),
                                         is_too_large ? describe(error) : error.what()));
        }
    }

    std::string config_;
    std::string file_;
    std::string encoding_;
};

}  // namespace

std::unique_ptr<Command> make_bulk() {
    return std::make_unique<RunBulk>();
}

}  // namespace sheaf::cli
