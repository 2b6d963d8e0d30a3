// What all users of libcurl here share: its start, its handles, and the rules for its threads.
#pragma once

#include <curl/curl.h>

#include <memory>
#include <stdexcept>

namespace sheaf::http {

/// Must come before any other call of libcurl. False if it cannot be used.
bool start_libcurl() noexcept;

/// For threads of our own that call libcurl. Before 7.87 it writes through OpenSSL in a way that
/// raises SIGPIPE. Blocked, the signal stays pending for that thread alone and ends with it.
void block_sigpipe_in_this_thread() noexcept;

/// An easy handle that leaves signals alone. Its functions throw if libcurl refuses.
class EasyHandle {
public:
    EasyHandle() : handle_(curl_easy_init(), &curl_easy_cleanup) { set(CURLOPT_NOSIGNAL, 1L); }

    [[nodiscard]] CURL* get() const noexcept { return handle_.get(); }

    template <class Value>
    void set(CURLoption option, Value value) {
        const auto result = handle_ ? curl_easy_setopt(get(), option, value) : CURLE_FAILED_INIT;
        if (result != CURLE_OK) {
            throw std::runtime_error(curl_easy_strerror(result));
        }
    }

private:
    std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle_;
};

}  // namespace sheaf::http
