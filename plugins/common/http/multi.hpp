// A libcurl multi handle, driven by the events that it asks for.
#pragma once

#include <http/libcurl.hpp>
#include <http/message.hpp>

#include <map>
#include <memory>
#include <vector>

namespace sheaf::http {

/// It uses the socket interface, because curl_multi_perform drops the timers that come due while it
/// runs. libcurl 7.88 sets such a timer to notice the end of an HTTP/2 stream, and without it a
/// transfer stalls with its whole reply in hand.
class Multi {
public:
    Multi();
    Multi(const Multi&) = delete;
    Multi& operator=(const Multi&) = delete;

    [[nodiscard]] CURLM* get() const noexcept { return transfers_.get(); }
    /// Waits for a socket, a timer, `wake` or `limit`.
    CURLMcode wait(Clock::time_point limit);
    /// Moves on the transfers for which the latest wait ended.
    CURLMcode advance();
    /// Safe from any thread.
    void wake() noexcept { curl_multi_wakeup(poller_.get()); }

private:
    using Handle = std::unique_ptr<CURLM, decltype(&curl_multi_cleanup)>;

    static Handle new_handle();
    static int on_socket(CURL*, curl_socket_t socket, int what, void* self, void*) noexcept;
    static int on_timer(CURLM*, long wait, void* self) noexcept;

    /// With the CURL_POLL flags to wait for.
    std::map<curl_socket_t, int> sockets_;
    std::vector<curl_waitfd> waits_;
    Clock::time_point timer_ = Clock::time_point::max();
    /// It has no transfers, and serves as a portable poll that can be woken.
    Handle poller_;
    Handle transfers_;
};

}  // namespace sheaf::http
