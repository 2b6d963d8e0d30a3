#include "io/file_spool.hpp"

#include "io/temporary_file.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

class FileSpool final : public Spool {
public:
    void write(std::string_view bytes) override {
        constexpr std::size_t memory_size = std::size_t{4} << 20U;
        written_ += bytes.size();
        if (written_ <= memory_size) {
            start_.write(bytes);
            return;
        }
        if (!rest_) {
            rest_ = std::make_unique<TemporaryFile>();
        }
        rest_->write(bytes);
        rest_size_ += bytes.size();
    }

    std::size_t read(std::span<char> into) override {
        if (const auto count = start_.read(into); count > 0 || rest_size_ == 0) {
            return count;
        }
        if (!std::exchange(rewound_, true)) {
            rest_->rewind();
        }
        const auto count =
            static_cast<std::size_t>(std::min<std::uint64_t>(into.size(), rest_size_));
        rest_->read(into.first(count));
        rest_size_ -= count;
        return count;
    }

private:
    MemorySpool start_;
    std::unique_ptr<TemporaryFile> rest_;
    std::uint64_t written_ = 0;
    std::uint64_t rest_size_ = 0;
    bool rewound_ = false;
};

}  // namespace

std::unique_ptr<Spool> make_file_spool() {
    return std::make_unique<FileSpool>();
}

}  // namespace sheaf::cli
