#include "blobs/live_files.hpp"

#include "io/files.hpp"
#include "text/fatal_error.hpp"

#ifndef _WIN32
#include <fcntl.h>
#include <sys/stat.h>
#endif

namespace sheaf::cli {

#ifdef _WIN32
void LiveFiles::find_open_files() {}

bool LiveFiles::is_open(const std::filesystem::path& /*path*/) {
    return false;
}
#else
void LiveFiles::find_open_files() {
    // Descriptors are handed out from the lowest up, so none lies behind so long a gap.
    constexpr int longest_gap = 256;
    for (int descriptor = 0, last = 0; descriptor - last < longest_gap; ++descriptor) {
        const int flags = fcntl(descriptor, F_GETFD);
        last = flags >= 0 ? descriptor : last;
        // What the shell passed on, such as a redirected stream, does not have this flag.
        struct stat status{};
        if (flags >= 0 && (flags & FD_CLOEXEC) != 0 && fstat(descriptor, &status) == 0 &&
            S_ISREG(status.st_mode) && status.st_nlink > 0) {
            open_.emplace(status.st_dev, status.st_ino);
        }
    }
}

bool LiveFiles::is_open(const std::filesystem::path& path) {
    struct stat status{};
    if (stat(path.c_str(), &status) != 0) {
        return false;
    }
    // A journal may have been opened since, and under another name nothing else gives it away.
    if (status.st_nlink > 1) {
        find_open_files();
    }
    return open_.contains({status.st_dev, status.st_ino});
}
#endif

bool LiveFiles::has(const std::filesystem::path& path) {
    // Journals come and go, so they are known by their names too.
    const auto name = to_utf8(path);
    for (const std::string_view suffix : {"-wal", "-shm", "-journal"}) {
        if (name.ends_with(suffix) &&
            is_open(to_path(std::string_view(name).substr(0, name.size() - suffix.size())))) {
            return true;
        }
    }
    return is_open(path);
}

void refuse_live_file(const std::string& name) {
    std::error_code unknown;
    const auto target = std::filesystem::weakly_canonical(to_path(name), unknown);
    if (name != "-" && LiveFiles().has(unknown ? to_path(name) : target)) {
        throw FatalError(name + " is one of the store's own files; name another");
    }
}

}  // namespace sheaf::cli
