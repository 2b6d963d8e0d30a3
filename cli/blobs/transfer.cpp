#include "blobs/transfer.hpp"

#include "blobs/folder.hpp"
#include "blobs/live_files.hpp"
#include "import/batch_writer.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

namespace fs = std::filesystem;

class FolderImport {
public:
    FolderImport(fs::path folder, const Destination& destination)
        : folder_(std::move(folder)),
          to_(destination),
          writer_(to_, [this] { return to_.store.blobs(to_.collection).batched(); }) {}

    void run() {
        while (!unread_.empty() && !to_.report.stopped_early()) {
            const auto below = std::move(unread_.back());
            unread_.pop_back();
            read_folder(below);
        }
        writer_.finish();
    }

private:
    void read_folder(const fs::path& below) {
        std::error_code error;
        for (fs::directory_iterator entry(folder_ / below, error);
             !error && entry != fs::directory_iterator() && !to_.report.stopped_early();
             entry.increment(error)) {
            const auto name = below / entry->path().filename();
            std::error_code unknown;
            const auto status = entry->symlink_status(unknown);
            if (fs::is_regular_file(status)) {
                read_file(name);
            } else if (!fs::is_directory(status)) {
                to_.report.fail(to_utf8(name), "it is a link or a special file, and is not read");
            } else if (name != notes_folder) {
                unread_.push_back(name);
            }
        }
        if (error) {
            to_.report.fail(to_utf8(below), "cannot read the folder: " + error.message());
        }
    }

    void read_file(const fs::path& name) {
        if (live_.has(folder_ / name)) {
            print_diagnostic("note: " + to_utf8(name) +
                             " is one of the store's own files, and is left out");
            return;
        }
        if (live_.has(folder_ / notes_folder / name)) {
            to_.report.fail(to_utf8(name), "its note is one of the store's own files");
            return;
        }
        try {
            const auto blob = read_blob(folder_, name, to_.limits.blob_bytes,
                                        max_line_bytes_for(to_.limits.item_bytes));
            writer_.add(to_utf8(name),
                        [&](BlobsBatch& batch) { batch.put(blob.key, blob.bytes, blob.metadata); });
        } catch (const Error& error) {
            to_.report.fail(to_utf8(name), error);
        }
        progress_.update(++files_);
    }

    fs::path folder_;
    const Destination& to_;
    BatchWriter<BlobsBatch> writer_;
    LiveFiles live_;
    std::vector<fs::path> unread_{fs::path()};
    Progress progress_{"file"};
    std::uint64_t files_ = 0;
};

}  // namespace

void import_folder(const fs::path& folder, const Destination& destination) {
    std::error_code error;
    if (const fs::directory_iterator readable(folder, error); error) {
        throw FatalError("blobs are imported from a folder, and " + to_utf8(folder) +
                         " cannot be read as one: " + error.message());
    }
    // A plugin may open its journals only for its first call.
    destination.store.blobs(destination.collection).entries(1).next_page().wait();
    FolderImport(folder, destination).run();
}

std::uint64_t export_folder(const Store& store, const Blobs& blobs, const fs::path& folder) {
    constexpr std::size_t max_window_blobs = 64;
    constexpr std::uint64_t max_window_bytes = std::uint64_t{8} << 20U;

    const auto total = blobs.size().get();
    FolderWriter writer(folder);
    Progress progress("blob");
    std::uint64_t written = 0;
    std::vector<std::string> keys;
    std::uint64_t bytes = 0;

    const auto write_window = [&] {
        const auto tick = store.tick();
        std::vector<Future<std::optional<Blob>>> fetched;
        fetched.reserve(keys.size());
        for (const auto& key : keys) {
            fetched.push_back(blobs.get(key));
        }
        for (std::size_t i = 0; i < keys.size(); ++i) {
            // One that is missing was erased since it was listed.
            if (const auto blob = std::move(fetched[i]).get()) {
                writer.write(keys[i], *blob);
                ++written;
            }
        }
        progress.update(written, static_cast<double>(written) / static_cast<double>(total + 1));
        keys.clear();
        bytes = 0;
    };
    for (auto& info : blobs.entries()) {
        keys.push_back(std::move(info.key));
        bytes += info.size;
        if (keys.size() == max_window_blobs || bytes >= max_window_bytes) {
            write_window();
        }
    }
    write_window();
    return written;
}

}  // namespace sheaf::cli
