// Which effect may start when. It does no I/O and has no clock.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace sheaf::detail {

/// Effects are numbered from 0 and start in that order. They come in stages, one for each bulk; a
/// stage begins when the one before has finished.
class EffectWindow {
public:
    /// Appends `count` effects, of which at most `width` run at once.
    void add_stage(std::size_t count, std::size_t width) {
        if (count > 0) {
            stages_.push_back({(stages_.empty() ? 0 : stages_.back().end) + count, width});
        }
    }

    /// The next effect, which now counts as running; or nothing until one has finished.
    [[nodiscard]] std::optional<std::size_t> start() noexcept {
        if (exhausted()) {
            return std::nullopt;
        }
        if (started_ == stages_[stage_].end && running_ == 0) {
            ++stage_;
        }
        if (started_ == stages_[stage_].end || running_ >= stages_[stage_].width) {
            return std::nullopt;
        }
        ++running_;
        return started_++;
    }
    void finish() noexcept { --running_; }
    /// No further effect starts. Those that run still have to finish.
    void stop() noexcept { stopped_ = true; }

    [[nodiscard]] bool done() const noexcept { return running_ == 0 && exhausted(); }
    [[nodiscard]] std::size_t started() const noexcept { return started_; }

private:
    struct Stage {
        std::size_t end;
        std::size_t width;
    };

    [[nodiscard]] bool exhausted() const noexcept {
        return stopped_ || stages_.empty() || started_ == stages_.back().end;
    }

    std::vector<Stage> stages_;
    std::size_t stage_ = 0;
    std::size_t started_ = 0;
    std::size_t running_ = 0;
    bool stopped_ = false;
};

}  // namespace sheaf::detail
