// What all users of libcurl here share: its start, and its handles.
#pragma once

#include <curl/curl.h>

#include <memory>
#include <stdexcept>

namespace sheaf::http {

/// Must come before any other call of libcurl. False if it cannot be used.
bool start_libcurl() noexcept;

/// An easy handle that leaves signals alone, and whose connections close on exec(). Its functions
/// throw if libcurl refuses.
class EasyHandle {
public:
    EasyHandle();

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
