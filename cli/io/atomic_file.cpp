#include "io/atomic_file.hpp"

#include "text/fatal_error.hpp"

#include <chrono>

namespace sheaf::cli {

AtomicFile::AtomicFile(const std::string& name) : target_(to_path(name)) {
    std::error_code unknown;
    const auto status = std::filesystem::symlink_status(target_, unknown);
    if (name == "-" || (exists(status) && !is_regular_file(status))) {
        file_.emplace(name);
        return;
    }
    const auto now = std::chrono::system_clock::now().time_since_epoch().count();
    const auto temporary = name + '.' + std::to_string(now) + ".part";
    file_.emplace(temporary, name);
    temporary_ = to_path(temporary);
    if (exists(status)) {
        std::filesystem::permissions(temporary_, status.permissions(), unknown);
    }
}

AtomicFile::~AtomicFile() {
    file_.reset();
    if (std::error_code ignored; !temporary_.empty()) {
        std::filesystem::remove(temporary_, ignored);
    }
}

void AtomicFile::commit() {
    file_->flush();
    file_.reset();
    if (temporary_.empty()) {
        return;
    }
    std::error_code error;
    std::filesystem::rename(temporary_, target_, error);
    if (error) {
        throw FatalError("cannot write " + to_utf8(target_) + ": " + error.message());
    }
    temporary_.clear();
}

bool AtomicFile::commit_if_absent() {
    file_->flush();
    if (!temporary_.empty()) {
        // Unlike a rename, a link replaces nothing. Not every file system has links, though.
        std::error_code error;
        std::filesystem::create_hard_link(temporary_, target_, error);
        if (!error) {
            return true;
        }
        if (std::filesystem::exists(target_, error)) {
            return false;
        }
    }
    commit();
    return true;
}

}  // namespace sheaf::cli
