#include "rig.hpp"

#include <utility>

namespace sheaf::test {

using plugin::Call;

std::string item(std::string_view key) {
    return R"({"id":)" + quote(key) + "}";
}

std::string item(std::string_view key, int n) {
    return R"({"id":)" + quote(key) + R"(,"n":)" + std::to_string(n) + "}";
}

std::string show(const std::optional<Item>& item) {
    return text(item);
}

Rig::Rig() {
    config.batching.emplace().adaptive = false;
}

Rig::~Rig() {
    // Closing waits for every result, and nobody would step the clock to a time-out.
    ending_ = true;
    held.clear();
    store_.reset();
    loop.run();
}

plugin::HookFunction Rig::serving(const std::string& label) {
    return [this, label](Call& call) {
        record(label, call);
        memory.serve(call);
    };
}

plugin::HookFunction Rig::holding(const std::string& label) {
    return [this, label](Call& call) {
        record(label, call);
        if (!ending_) {
            held.push_back(std::move(call));
        }
    };
}

plugin::HookFunction Rig::passing(const std::string& label) {
    return [this, label](Call& call) { record(label, call); };
}

Collection Rig::open() {
    return store_.emplace(Store::open(config, loop)).collection("todos");
}

Collection Rig::open_serving(plugin::HookTraits traits) {
    config.on(Hook::batch, serving(), traits);
    return open();
}

Collection Rig::open_holding(plugin::HookTraits traits) {
    config.on(Hook::batch, holding(), traits);
    return open();
}

std::string Rig::sent() {
    return sent_after({});
}

std::string Rig::sent_after(std::chrono::nanoseconds time) {
    loop.advance(time);
    return std::exchange(sent_, {});
}

void Rig::release(std::size_t index) {
    loop.run();
    memory.serve(held.at(index));
    held[index].finish();
    held.erase(held.begin() + static_cast<std::ptrdiff_t>(index));
    loop.run();
}

void Rig::refuse(ErrorCode code) {
    loop.run();
    held.at(0).fail(code, "the test refused it");
    held.pop_front();
    loop.run();
}

void Rig::record(const std::string& label, const Call& call) {
    sent_ += (sent_.empty() ? "" : " ") + label;
    if (call.group() != "default") {
        sent_ += "@" + std::string(call.group());
    }
    sent_ += '(';
    for (const auto op : call) {
        sent_ += op.index() > 0 ? ", " : "";
        sent_ += to_string(op.type());
        const auto place = op.collection() == "todos" ? "" : std::string(op.collection()) + "/";
        const auto subject = op.type() == OpType::find_all_by
                                 ? op.field() + "=" + std::string(op.value().text())
                                 : std::string(op.key());
        sent_ += place.empty() && subject.empty() ? "" : " ";
        sent_ += place + subject;
    }
    sent_ += ')';
}

}  // namespace sheaf::test
