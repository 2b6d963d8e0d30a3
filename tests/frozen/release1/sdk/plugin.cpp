// A plugin written for the C++ SDK of release 1. It keeps records and blobs in memory. Its option
// `serves` chooses the hooks; the effects are always there.
#include <sheaf/plugin.hpp>

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <ranges>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace {

using sheaf::ErrorCode;
using sheaf::Hook;
using sheaf::OpType;
using sheaf::plugin::Call;
using sheaf::plugin::Input;
using sheaf::plugin::Operation;

constexpr const char* schema = R"({"type": "object", "properties": {
  "serves": {"type": "string", "default": "effects",
             "enum": ["effects", "tier1", "tier2", "tier3", "inspection", "wrong_answers"]},
  "down": {"type": "boolean", "default": false},
  "workers": {"type": "integer", "minimum": 1, "maximum": 8, "default": 2},
  "tags": {"type": "array", "items": {"type": "string"}},
  "folder": {"type": "string", "format": "path"},
  "pause": {"format": "duration"},
  "quota": {"format": "size"}}})";

/// Builds a JSON object.
class Object {
public:
    Object& json(std::string_view name, std::string_view value) {
        text_ += text_.empty() ? '{' : ',';
        sheaf::append_quoted(text_, name);
        text_ += ':';
        text_ += value.empty() ? "null" : value;
        return *this;
    }
    Object& text(std::string_view name, std::string_view value) {
        return json(name, sheaf::quote(value));
    }
    Object& flag(std::string_view name, bool value) { return json(name, value ? "true" : "false"); }
    [[nodiscard]] std::string str() const { return text_ + '}'; }

private:
    std::string text_;
};

/// A query in words, such as "n>=2 by -n limit 3 offset 1".
std::string spell(const sheaf::plugin::Query& query) {
    using Compare = sheaf::plugin::Condition::Compare;
    const std::map<Compare, std::string> signs{
        {Compare::eq, "="}, {Compare::ne, "!="},  {Compare::lt, "<"}, {Compare::lte, "<="},
        {Compare::gt, ">"}, {Compare::gte, ">="}, {Compare::in, "@"}};
    std::string words;
    for (const sheaf::plugin::Condition& condition : query.where) {
        words += condition.field + signs.at(condition.compare);
        words += std::string(condition.value.text()) + ' ';
    }
    for (const sheaf::plugin::Ordering& ordering : query.order) {
        words += (ordering.descending ? "by -" : "by ") + ordering.field + ' ';
    }
    if (query.limit) {
        words += "limit " + std::to_string(*query.limit) + ' ';
    }
    if (query.after.exists()) {
        words += "after " + std::string(query.after.text()) + ' ';
    }
    return words + "offset " + std::to_string(query.offset);
}

/// Answers each operation with an item that says what the hook saw.
void inspect(Call& call) {
    for (Call::Iterator at = call.begin(); at != call.end(); ++at) {
        const Operation op = *at;
        Object seen;
        seen.text("id", op.has_key() ? op.key() : "none")
            .json("index", std::to_string(op.index()))
            .json("size", std::to_string(call.size()))
            .json("fetches", std::to_string(call.fetches().size()))
            .json("mutations", std::to_string(call.mutations().size()))
            .text("group", call.group())
            .flag("hurried", call.time_left() <= std::chrono::hours(1))
            .text("type", to_string(op.type()))
            .text("collection", op.collection())
            .text("kind", to_string(op.collection_kind()))
            .text("key_field", op.key_field())
            .flag("integer", op.key_is_integer())
            .json("item", op.item())
            .json("params", op.find_options().text())
            .text("note", op.meta("note").value_or("none"));
        if (op.type() == OpType::find_all_by) {
            op.set_results({seen.text("field", op.field()).json("value", op.value().text()).str()});
        } else if (op.type() == OpType::query) {
            seen.text("query", spell(sheaf::plugin::read_query(op.arguments())));
            op.set_results(std::vector{seen.str()}, "listed");
        } else {
            op.set_result(seen.str());
        }
    }
}

/// Replaces each input for which the caller has left a note in `meta`.
void replace_inputs(Call& call) {
    const Operation op = call[0];
    for (const auto& [name, input] :
         {std::pair("item", Input::item), std::pair("params", Input::params),
          std::pair("arguments", Input::arguments), std::pair("group", Input::group),
          std::pair("fetch_policy", Input::fetch_policy), std::pair("timeout", Input::timeout),
          std::pair("batch", Input::batch)}) {
        if (const auto value = op.meta(name); value && !op.replace(input, *value)) {
            op.set_error(ErrorCode::plugin, "the host refused the replacement");
        }
    }
    if (op.meta("sign")) {
        op.set_meta("note", "signed");
    }
}

/// If the caller asks for it in `meta`, replaces the result with a summary of it.
void summarize_result(Call& call) {
    const Operation op = call[0];
    if (op.meta("summarize")) {
        const std::optional<sheaf::Error> error = op.error();
        op.set_result(Object()
                          .text("id", op.key())
                          .text("error", error ? to_string(error->code()) : "none")
                          .json("results", std::to_string(op.results().size()))
                          .str());
    }
}

/// Ends a call in the way that the payload names.
void end_as_told(Call& call) {
    const auto way = sheaf::Json(call[0].item()).string();
    if (way == "throw Error") {
        throw sheaf::Error(ErrorCode::overloaded, "too busy");
    }
    if (way == "throw another") {
        throw std::runtime_error("a bug");
    }
    if (way == "fail") {
        call.fail(ErrorCode::unauthorized, "no entry");
    } else if (way == "catch") {
        try {
            throw sheaf::Error(ErrorCode::too_large, "too much");
        } catch (...) {
            call.fail_with_current_exception();
        }
    } else if (way == "set_error") {
        call[0].set_error(sheaf::Error(ErrorCode::conflict, "taken"));
    } else if (way == "answer twice") {
        call[0].set_result("1");
        if (!call[0].resolved() || call[0].set_result("2")) {
            throw std::logic_error("the first answer did not stand");
        }
    }
}

class Release1 {
public:
    explicit Release1(sheaf::plugin::Setup& setup) : host_(setup.host()) {
        const sheaf::Json options = setup.options();
        if (options["quota"].exists() && options["quota"].integer() == 0) {
            throw sheaf::plugin::OptionError("/quota", "nothing fits in a quota of 0");
        }
        setup.set_workers(static_cast<std::uint32_t>(options["workers"].integer()));
        add_effects(setup);

        const auto serves = options["serves"].string();
        const sheaf::plugin::HookFunction records = [this](Call& call) { serve_records(call); };
        if (serves == "tier1") {
            setup.on(Hook::batch, records, {.ordered = true, .checked_json = true});
            setup.on(Hook::execute_bulk, [this](Call& call) { execute_bulk(call); });
            setup.on(Hook::reserve, [this](Call& call) { reserve(call); });
            setup.on(Hook::end_session, [this](Call& call) { end_session(call); });
            setup.on(Hook::structure, [this](Call& call) { serve_blobs(call); });
        } else if (serves == "tier2") {
            for (const auto hook :
                 {Hook::batch_fetch, Hook::batch_fetch_by, Hook::batch_mutate, Hook::fetch_many}) {
                setup.on(hook, records);
            }
        } else if (serves == "tier3") {
            for (const auto hook : {Hook::fetch_first, Hook::fetch_many, Hook::create_item,
                                    Hook::update_item, Hook::upsert_item, Hook::delete_item,
                                    Hook::create_many, Hook::update_many, Hook::delete_many}) {
                setup.on(hook, records);
            }
        } else if (serves == "inspection") {
            setup.on(Hook::batch, inspect, sheaf::plugin::HookTraits{true, true, false});
            setup.on(Hook::before_fetch, replace_inputs);
            setup.on(Hook::before_mutation, replace_inputs);
            setup.on(Hook::after_fetch, summarize_result);
            setup.on(Hook::after_mutation, summarize_result);
        } else if (serves == "wrong_answers") {
            setup.on(Hook::batch, [](Call& call) { call.fail(ErrorCode::backend, "broken"); });
        }
        host_.log(sheaf::LogLevel::info, "started");
    }

private:
    using Table = std::map<std::string, std::string>;
    using Tables = std::map<std::string, Table>;

    void add_effects(sheaf::plugin::Setup& setup) {
        const auto notify = [down = setup.options()["down"].boolean()](Call& call) {
            if (down) {
                throw sheaf::Error(ErrorCode::unavailable, "the mail server is down");
            }
            call[0].set_result(std::nullopt);
        };
        setup.on(Hook::effect_hook, "notify", notify, {.blocking = true});
        setup.on(Hook::effect_action, "echo",
                 [](Call& call) { call[0].set_result(call[0].item()); });
        setup.on(Hook::effect_action, "end", end_as_told);

        const auto given = Object()
                               .text("name", setup.name())
                               .json("options", setup.options().text())
                               .json("collections", setup.collections().text())
                               .flag("checks_json", host_.is_json("[1]") && !host_.is_json("[1"))
                               .str();
        setup.on(Hook::effect_action, "setup", [given](Call& call) { call[0].set_result(given); });

        // "hold" keeps its call open, and "release" answers it.
        setup.on(Hook::effect_action, "hold",
                 [this](Call& call) { held_.emplace(std::move(call)); });
        setup.on(Hook::effect_action, "release", [this](Call& call) {
            Call held = std::move(held_.value());
            held[0].set_result(call[0].item());
            held.publish();
            held.finish();
            held = std::move(call);
            held[0].set_result(std::nullopt);
        });
    }

    void serve_records(const Call& call) {
        for (const auto op : call) {
            auto& table = tables_[std::string(op.collection())];
            const std::string key(op.key());
            const auto type = op.type();
            const bool exists = table.contains(key);
            if (type == OpType::query || type == OpType::find_all_by) {
                op.select_results(std::views::values(table));
            } else if (type == OpType::find) {
                exists ? op.set_result(table[key]) : op.set_result(std::nullopt);
            } else if (type == OpType::remove) {
                table.erase(key);
                op.set_result(std::nullopt);
            } else if (type == OpType::create && exists) {
                op.set_error(ErrorCode::conflict, "the key is taken");
            } else if (type == OpType::update && !exists) {
                op.set_error(ErrorCode::not_found, "there is no such record");
            } else if (type == OpType::update) {
                op.set_result(table[key] = op.apply(table[key]));
            } else if (type == OpType::create || type == OpType::upsert) {
                op.set_result(table[key] = op.item());
            }
        }
    }

    /// A session works on a copy of the tables, which its commit puts in their place.
    void execute_bulk(const Call& call) {
        if (call.skips_session() && !sessions_.empty()) {
            throw sheaf::Error(ErrorCode::conflict, "a session holds the lock");
        }
        if (!call.atomic()) {
            throw sheaf::Error(ErrorCode::unsupported, "this plugin has only atomic bulks");
        }
        auto& target = call.session() == 0 || call.skips_session()
                           ? tables_
                           : sessions_.try_emplace(call.session(), tables_).first->second;
        auto draft = target;
        std::vector<bool> landed;
        for (const auto op : call) {
            auto& table = draft[std::string(op.collection())];
            const std::string key(op.key());
            const bool exists = table.contains(key);
            if (op.type() == (exists ? OpType::bulk_insert : OpType::bulk_update)) {
                op.set_error(exists ? ErrorCode::conflict : ErrorCode::not_found, "the wrong key");
                return;
            }
            if (op.type() == OpType::bulk_insert) {
                table[key] = op.item();
            } else if (op.type() == OpType::bulk_delete) {
                table.erase(key);
            } else if (exists) {
                table[key] = op.apply(table[key]);
            }
            landed.push_back(exists || op.type() == OpType::bulk_insert);
        }
        target = std::move(draft);
        for (const auto op : call) {
            op.set_number(landed[op.index()] ? 1 : 0);
        }
    }

    void reserve(const Call& call) {
        for (const auto op : call) {
            op.set_number(last_number_ + 1);
            last_number_ += op.number();
        }
    }

    void end_session(const Call& call) {
        const auto session = sessions_.extract(call.session());
        if (session && call[0].type() == OpType::commit) {
            tables_ = session.mapped();
        }
        call[0].set_result(std::nullopt);
    }

    void serve_blobs(const Call& call) {
        using sheaf::plugin::to_abi;
        for (const auto op : call) {
            const std::string key(op.key());
            if (op.type() == OpType::put) {
                blobs_[key] = {std::string(op.item()), std::string(op.bytes())};
                op.set_number(1);
            } else if (op.type() == OpType::get) {
                std::vector<sheaf_row> rows;
                if (const auto found = blobs_.find(key); found != blobs_.end()) {
                    const auto& [metadata, bytes] = found->second;
                    rows.push_back({to_abi(key), to_abi(metadata), to_abi(bytes),
                                    static_cast<std::int64_t>(bytes.size()), 0});
                }
                op.set_rows(rows);
            } else {
                op.set_error(ErrorCode::unsupported, "this plugin only puts and gets");
            }
        }
    }

    sheaf::plugin::Host host_;
    Tables tables_;
    std::map<std::uint64_t, Tables> sessions_;
    std::map<std::string, std::pair<std::string, std::string>> blobs_;
    std::int64_t last_number_ = 0;
    std::optional<Call> held_;
};

}  // namespace

SHEAF_PLUGIN(Release1, "release1", "1.2.3", schema)
