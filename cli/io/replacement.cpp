#include "io/replacement.hpp"

#include "text/refusal.hpp"

#include <chrono>

namespace sheaf::cli {

Replacement::Replacement(const std::string& name) : target_(to_path(name)) {
    std::error_code unknown;
    const auto status = std::filesystem::symlink_status(target_, unknown);
    if (name == "-" || (exists(status) && !is_regular_file(status))) {
        file_.emplace(name);
        return;
    }
    const auto now = std::chrono::system_clock::now().time_since_epoch().count();
    const auto draft = name + '.' + std::to_string(now) + ".part";
    file_.emplace(draft, name);
    draft_ = to_path(draft);
    if (exists(status)) {
        std::filesystem::permissions(draft_, status.permissions(), unknown);
    }
}

Replacement::~Replacement() {
    file_.reset();
    if (std::error_code ignored; !draft_.empty()) {
        std::filesystem::remove(draft_, ignored);
    }
}

void Replacement::commit() {
    file_->flush();
    file_.reset();
    if (draft_.empty()) {
        return;
    }
    std::error_code error;
    std::filesystem::rename(draft_, target_, error);
    if (error) {
        throw Refusal("cannot write " + to_utf8(target_) + ": " + error.message());
    }
    draft_.clear();
}

}  // namespace sheaf::cli
