// One attempt at a request, as a libcurl handle.
#pragma once

#include <http/exchange.hpp>
#include <http/options.hpp>
#include <http/retry.hpp>

#include <curl/curl.h>

#include <array>
#include <memory>
#include <vector>

namespace sheaf::http {

/// It follows no redirect, and never sends a write twice.
class Transfer {
public:
    /// Adds itself to `multi`, until it is destroyed. `exchange` must outlive it.
    /// Throws if libcurl refuses a setting.
    Transfer(CURLM* multi, const Options& options, const Exchange& exchange);
    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;
    ~Transfer();

    [[nodiscard]] CURL* handle() const noexcept { return easy_.get(); }
    /// One of these two is called, once.
    Attempt finish(CURLcode result);
    Attempt abandon();

private:
    template <class Value>
    void set(CURLoption option, Value value);
    void set_headers(const std::vector<Header>& headers);
    void set_tls(const Tls& tls, bool anonymous);
    void set_times(const Options& options);

    static int on_connected(void* self, char*, char*, int, int) noexcept;
    static std::size_t on_header(char* data, std::size_t, std::size_t size, void* self) noexcept;
    static std::size_t on_body(char* data, std::size_t, std::size_t size, void* self) noexcept;

    CURLM* multi_;
    const Request* request_;
    std::size_t max_reply_size_;
    std::size_t header_size_ = 0;
    Attempt attempt_;
    std::array<char, CURL_ERROR_SIZE> message_{};
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_;
    std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> easy_;
};

}  // namespace sheaf::http
