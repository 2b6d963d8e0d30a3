#include <http/multi.hpp>

#include <algorithm>
#include <new>

namespace sheaf::http {
namespace {

constexpr std::chrono::milliseconds max_sleep{60'000};

int milliseconds_until(Clock::time_point time) {
    const auto now = Clock::now();
    const auto wait = std::clamp(time, now, now + max_sleep) - now;
    return static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(wait).count());
}

}  // namespace

Multi::Multi() : poller_(new_handle()), transfers_(new_handle()) {
    curl_multi_setopt(get(), CURLMOPT_SOCKETFUNCTION, &on_socket);
    curl_multi_setopt(get(), CURLMOPT_SOCKETDATA, this);
    curl_multi_setopt(get(), CURLMOPT_TIMERFUNCTION, &on_timer);
    curl_multi_setopt(get(), CURLMOPT_TIMERDATA, this);
}

Multi::Handle Multi::new_handle() {
    Handle multi(start_libcurl() ? curl_multi_init() : nullptr, &curl_multi_cleanup);
    if (!multi) {
        throw Error(ErrorCode::plugin, "libcurl failed to start");
    }
    // A multi handle takes CURLOPT_NOSIGNAL from the handles that are added to it. One that never
    // had any changes the process's handler of SIGPIPE while it is cleaned up.
    const EasyHandle quiet;
    curl_multi_add_handle(multi.get(), quiet.get());
    curl_multi_remove_handle(multi.get(), quiet.get());
    return multi;
}

CURLMcode Multi::wait(Clock::time_point limit) {
    waits_.clear();
    for (const auto& [socket, what] : sockets_) {
        const int events = ((what & CURL_POLL_IN) != 0 ? CURL_WAIT_POLLIN : 0) |
                           ((what & CURL_POLL_OUT) != 0 ? CURL_WAIT_POLLOUT : 0);
        waits_.push_back({.fd = socket, .events = static_cast<short>(events), .revents = 0});
    }
    return curl_multi_poll(poller_.get(), waits_.data(), static_cast<unsigned>(waits_.size()),
                           milliseconds_until(std::min(limit, timer_)), nullptr);
}

CURLMcode Multi::advance() {
    auto result = CURLM_OK;
    int running = 0;
    for (const auto& wait : waits_) {
        const int events = ((wait.revents & CURL_WAIT_POLLIN) != 0 ? CURL_CSELECT_IN : 0) |
                           ((wait.revents & CURL_WAIT_POLLOUT) != 0 ? CURL_CSELECT_OUT : 0);
        if (result == CURLM_OK && events != 0 && sockets_.contains(wait.fd)) {
            result = curl_multi_socket_action(get(), wait.fd, events, &running);
        }
    }
    if (result == CURLM_OK && timer_ <= Clock::now()) {
        timer_ = Clock::time_point::max();
        result = curl_multi_socket_action(get(), CURL_SOCKET_TIMEOUT, 0, &running);
    }
    return result;
}

int Multi::on_socket(CURL*, curl_socket_t socket, int what, void* self, void*) noexcept {
    auto& sockets = static_cast<Multi*>(self)->sockets_;
    try {
        if (what == CURL_POLL_REMOVE || what == CURL_POLL_NONE) {
            sockets.erase(socket);
        } else {
            sockets[socket] = what;
        }
        return 0;
    } catch (const std::bad_alloc&) {
        return -1;
    }
}

int Multi::on_timer(CURLM*, long wait, void* self) noexcept {
    static_cast<Multi*>(self)->timer_ =
        wait < 0 ? Clock::time_point::max() : Clock::now() + std::chrono::milliseconds(wait);
    return 0;
}

}  // namespace sheaf::http
