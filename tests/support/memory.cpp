#include "memory.hpp"

#include <string_view>
#include <vector>

namespace sheaf::test {
namespace {

std::string with_key(const plugin::Operation& op, const std::string& key) {
    auto item = "{" + quote(op.key_field()) + ":" + quote(key);
    for (const auto& [name, value] : Json(op.item())) {
        if (!name.is_string(op.key_field())) {
            item += "," + std::string(name.text()) + ":" + std::string(value.text());
        }
    }
    return item + "}";
}

}  // namespace

void Memory::serve(const plugin::Operation& op) {
    const std::scoped_lock lock(mutex_);
    const auto& table = tables_[std::string(op.collection())];
    if (op.type() == OpType::find) {
        const auto row = table.find(op.key());
        op.set_result(row == table.end() ? std::nullopt
                                         : std::optional<std::string_view>(row->second));
    } else if (is_read(op.type())) {
        std::vector<std::string_view> items;
        for (const auto& [key, item] : table) {
            items.emplace_back(item);
        }
        op.select_results(items);
    } else {
        try {
            op.set_result(write(op));
        } catch (const Error& error) {
            op.set_error(error);
        }
    }
}

void Memory::serve(const plugin::Call& call) {
    for (const auto op : call) {
        if (!op.resolved()) {
            serve(op);
        }
    }
}

void Memory::serve_and_lose(const plugin::Operation& op) {
    const std::scoped_lock lock(mutex_);
    std::string hidden = "it landed";
    try {
        write(op);
    } catch (const Error& error) {
        hidden = error.what();
    }
    op.set_error(ErrorCode::outcome_unknown, "the answer was lost: " + hidden);
}

std::optional<std::string> Memory::write(const plugin::Operation& op) {
    auto& table = tables_[std::string(op.collection())];
    if (op.type() == OpType::remove) {
        table.erase(std::string(op.key()));
        return std::nullopt;
    }
    if (!op.has_key()) {
        const auto key = "assigned-" + std::to_string(++assigned_);
        return table[key] = with_key(op, key);
    }
    const auto row = table.find(op.key());
    if (op.type() == OpType::update) {
        if (row == table.end()) {
            throw Error(ErrorCode::not_found, "no such record");
        }
        return row->second = op.apply(row->second);
    }
    if (op.type() == OpType::create && row != table.end()) {
        throw Error(ErrorCode::conflict, "the key is taken");
    }
    return table[std::string(op.key())] = op.item();
}

void Memory::put(const std::string& collection, const std::string& key, const std::string& item) {
    const std::scoped_lock lock(mutex_);
    tables_[collection][key] = item;
}

std::string Memory::get(const std::string& collection, const std::string& key) {
    const std::scoped_lock lock(mutex_);
    const auto& table = tables_[collection];
    const auto row = table.find(key);
    return row == table.end() ? "nothing" : row->second;
}

}  // namespace sheaf::test
