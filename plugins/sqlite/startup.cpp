#include "startup.hpp"

#include "structures/indexer.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::sqlite {
namespace {

void prepare_entry(const plugin::Setup& setup, const Records& records, Connection& connection,
                   const std::string& section, const plugin::Option& entry,
                   const std::optional<std::string>& field) {
    const auto& collection = entry.name();
    const auto declared = setup.collections()[collection];
    const auto kind = declared.exists() ? declared["kind"].string() : "records";
    if (kind != "records" && (kind != "documents" || section == "tables")) {
        throw Error(ErrorCode::config, quote(collection) + " is of the kind " + kind +
                                           ", which cannot be listed under " + section);
    }
    const auto table = records.open(connection, collection,
                                    declared.exists() ? declared["key"].string() : "id", nullptr);
    if (field) {
        table->add_index(*field);
    }
}

/// What one entry of the config needs of the file. It writes only if something is missing.
struct StartupStep {
    /// Where an error is reported.
    plugin::Option option;
    std::function<void(Connection&)> run;
    /// False for an index that only makes queries faster.
    bool is_required = false;
    bool writes = false;
};

std::vector<StartupStep> steps_of(const plugin::Setup& setup, const Records& records) {
    const plugin::Option options(setup.options());
    std::vector<StartupStep> steps;
    for (const auto* section : {"tables", "indexes"}) {
        for (const auto& entry : options[section].children()) {
            // A step for each field, since a dry run ends at its first write.
            std::vector<std::optional<std::string>> fields{std::nullopt};
            for (const auto& field : entry.children()) {
                fields.emplace_back(field.string());
            }
            for (const auto& field : fields) {
                const auto prepare = [&setup, &records, section, entry,
                                      field](Connection& connection) {
                    prepare_entry(setup, records, connection, section, entry, field);
                };
                steps.push_back({entry, prepare});
            }
        }
    }
    for (const auto& [name, declared] : setup.collections()) {
        if (declared["kind"].is_string("documents")) {
            const auto index = [collection = name.string()](Connection& connection) {
                index_former_records(connection, collection);
            };
            steps.push_back({options["path"], index, true});
        }
    }
    return steps;
}

void run_step(StartupStep& step, Connection& connection, bool is_dry_run) {
    try {
        step.run(connection);
    } catch (const SqliteError& error) {
        if (error.primary_result() == SQLITE_BUSY) {
            throw;
        }
        if (!is_dry_run || error.result() != SQLITE_READONLY) {
            throw step.option.error(error.what());
        }
        step.writes = true;
    } catch (const Error& error) {
        throw step.option.error(error.what());
    }
}

void run_steps(std::vector<StartupStep> steps, Database& database, const plugin::Host& host) {
    database.inspect([&steps](Connection& connection) {
        for (auto& step : steps) {
            run_step(step, connection, true);
        }
    });
    database.open();
    std::erase_if(steps, [](const StartupStep& step) { return !step.writes; });
    if (steps.empty()) {
        return;
    }
    if (database.is_writable()) {
        database.change([&steps](Connection& connection) {
            for (auto& step : steps) {
                run_step(step, connection, false);
            }
        });
    } else if (std::ranges::any_of(steps, &StartupStep::is_required)) {
        throw Error(ErrorCode::unauthorized,
                    "it is read-only, so its records cannot be indexed as documents; declare their "
                    "collection as records");
    } else {
        host.log(
            LogLevel::warning,
            database.path() + " is read-only, so queries go without the indexes that it lacks");
    }
}

}  // namespace

void prepare_file(const plugin::Setup& setup, Database& database, const Records& records) {
    const auto path = plugin::Option(setup.options())["path"];
    try {
        run_steps(steps_of(setup, records), database, setup.host());
    } catch (const Error& error) {
        const auto* advice = error.code() == ErrorCode::unavailable
                                 ? "; its folder must exist, and allow writing"
                                 : "";
        throw path.error("cannot open " + path.string() + ": " + error.what() + advice);
    }
}

}  // namespace sheaf::sqlite
