#include "script.hpp"

#include "settings.hpp"

#include <sheaf/json.hpp>

#include <ostream>
#include <utility>

namespace sheaf::test::model {
namespace {

class Model {
public:
    explicit Model(bool keeps_nulls) : keeps_nulls_(keeps_nulls) {}

    std::string answer(const Step& step) {
        auto& table = tables_[step.collection];
        switch (step.action) {
            case Action::find:
            case Action::find_foreign: {
                const auto row = table.find(step.targets.front().key);
                return row == table.end() ? "nothing" : to_json(row->second);
            }
            case Action::query:
            case Action::find_by_tag: return select(table, "tag", step.value);
            case Action::find_by_number: return select(table, "n", step.value);
            case Action::create:
            case Action::update:
            case Action::upsert:
            case Action::remove: return write(step, step.targets.front());
            case Action::create_many:
            case Action::update_many:
            case Action::remove_many: {
                std::string outcomes;
                for (const auto& target : step.targets) {
                    outcomes += write(step, target) + ";";
                }
                return outcomes;
            }
            default: return {};
        }
    }

    std::string data() {
        std::string all;
        for (const auto* collection : collection_names) {
            all += collection;
            for (const auto& [key, row] : tables_[collection]) {
                all += to_json(row);
            }
        }
        return all;
    }

private:
    using Table = std::map<int, Fields>;

    static std::string select(const Table& table, const std::string& field,
                              const std::string& value) {
        std::string rows;
        for (const auto& [key, row] : table) {
            if (const auto found = row.find(field); found != row.end() && found->second == value) {
                rows += to_json(row) + ";";
            }
        }
        return rows;
    }

    std::string write(const Step& step, const Target& target) {
        const auto fault = target.key == step.targets.front().key ? step.fault : Fault::none;
        if (fault == Fault::refuse) {
            return "unavailable";
        }
        const auto outcome = apply(step.action, tables_[step.collection], target);
        return fault == Fault::lose ? "outcome_unknown" : outcome;
    }

    std::string apply(Action action, Table& table, const Target& target) const {
        const bool exists = table.contains(target.key);
        if (action == Action::remove || action == Action::remove_many) {
            table.erase(target.key);
            return "ok";
        }
        if (action == Action::update || action == Action::update_many) {
            if (!exists) {
                return "not_found";
            }
            for (const auto& [name, value] : target.fields) {
                table[target.key][name] = value;
            }
        } else if (exists && action != Action::upsert) {
            return "conflict";
        } else {
            table[target.key] = target.item();
        }
        if (!keeps_nulls_) {
            std::erase_if(table[target.key],
                          [](const auto& field) { return field.second == "null"; });
        }
        return to_json(table[target.key]);
    }

    bool keeps_nulls_;
    std::map<std::string, Table> tables_;
};

void print(std::ostream& out, const Step& step) {
    constexpr std::array actions{"find",        "find_by_tag", "find_by_number", "create",
                                 "update",      "upsert",      "remove",         "create_many",
                                 "update_many", "remove_many", "query",          "find_foreign",
                                 "begin_tick",  "end_tick",    "flush",          "wait"};
    constexpr std::array policies{"", " cache-and-fetch", " fetch-only", " cache-only",
                                  " no-cache"};
    constexpr std::array faults{"", " refused", " lost"};
    out << actions.at(static_cast<std::size_t>(step.action));
    if (step.action >= Action::begin_tick) {
        return;
    }
    out << ' ' << step.collection << ' ' << step.value;
    for (const auto& target : step.targets) {
        out << to_json(target.item());
    }
    out << " in " << step.group << (step.batch ? "" : " unqueued")
        << policies.at(static_cast<std::size_t>(step.policy))
        << faults.at(static_cast<std::size_t>(step.fault));
}

}  // namespace

Fields Target::item() const {
    auto all = fields;
    all["id"] = as_integer ? std::to_string(key) : quote(std::to_string(key));
    return all;
}

std::string to_json(const Fields& fields) {
    std::string json = "{";
    for (const auto& [name, value] : fields) {
        json += json.size() > 1 ? "," : "";
        json += quote(name);
        json += ':';
        json += value;
    }
    return json + "}";
}

std::ostream& operator<<(std::ostream& out, const Script& script) {
    print_settings(out, script.config);
    for (std::size_t index = 0; index < script.steps.size(); ++index) {
        out << index << ": ";
        print(out, script.steps[index]);
        out << '\n';
    }
    return out;
}

Transcript one_by_one(const Script& script, bool keeps_nulls) {
    Model model(keeps_nulls);
    Transcript transcript;
    for (const auto& step : script.steps) {
        transcript.answers.push_back(model.answer(step));
    }
    transcript.data = model.data();
    return transcript;
}

}  // namespace sheaf::test::model
