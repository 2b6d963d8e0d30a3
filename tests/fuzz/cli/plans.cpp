// The plans of `sheaf bulk`.
#include "formats/plan.hpp"
#include "fuzz/cli/invariants.hpp"

namespace {

using namespace sheaf;
using fuzz::require;

std::size_t length(Json array) {
    std::size_t count = 0;
    for (auto element = array.begin(); element != Json::end(); ++element) {
        ++count;
    }
    return count;
}

void check_write(const cli::Plan::Write& write) {
    require(write.collection.type() == Json::Type::string, "a write names its collection");
    if (write.type == cli::Plan::Write::Type::insert) {
        require(write.item.type() == Json::Type::object, "an insert has an item");
    } else {
        require(write.key.key_text().has_value(), "any other write has a key");
    }
    for (const auto& change : write.set) {
        require(fuzz::is_json(change.value.text()), "a value that is set is JSON");
    }
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto text = fuzz::text_of(data, size);
    const bool valid = fuzz::is_json(text);
    cli::Plan plan;
    try {
        plan = cli::parse_plan(text);
    } catch (const Error& error) {
        fuzz::check_rejection(error);
        return 0;
    }
    require(valid, "a plan is JSON");
    require(plan.writes.size() == length(Json(text)["writes"]) &&
                plan.effects.size() == length(Json(text)["effects"]),
            "no entry is dropped");
    for (const auto& write : plan.writes) {
        check_write(write);
    }
    for (const auto& effect : plan.effects) {
        std::string payload;
        cli::append_on_one_line(payload, effect.payload.text());
        require(fuzz::is_json(payload) && payload.find_first_of("\r\n") == std::string::npos,
                "a payload prints as one line of JSON");
    }
    return 0;
}
