// One attempt at a request, as a libcurl handle.
#pragma once

#include <http/exchange.hpp>
#include <http/goaway.hpp>
#include <http/libcurl.hpp>
#include <http/options.hpp>
#include <http/retry.hpp>

#include <array>
#include <memory>
#include <vector>

namespace sheaf::http {

/// It follows no redirect, and never sends a write twice.
class Transfer {
public:
    /// Adds itself to `multi`, until it is destroyed. `exchange` must outlive it.
    /// Unless it comes `after_lookup`, it stops at a name that is not in `names`.
    /// Throws if libcurl refuses a setting.
    Transfer(CURLM* multi, CURLSH* names, const Options& options, const Exchange& exchange,
             bool after_lookup);
    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;
    ~Transfer();

    [[nodiscard]] CURL* handle() const noexcept { return easy_.get(); }
    /// Whether the server may have acted on the request.
    [[nodiscard]] bool sent() const noexcept { return connected_ && !goaway_.proves_unprocessed(); }
    /// Whether it stopped for want of a name, and may safely start again.
    [[nodiscard]] bool needs_lookup() const noexcept { return needs_lookup_; }
    /// Called once, with libcurl's result.
    Attempt finish(CURLcode result);

private:
    /// False if libcurl is about to send a write for the second time.
    bool may_send() noexcept;
    [[nodiscard]] bool has_whole_reply(long status) const noexcept;
    void set_headers(const std::vector<Header>& headers);
    void set_tls(const Tls& tls, bool anonymous);
    void set_times(const Options& options);

    static int on_lookup(void*, void*, void* self) noexcept;
    static int on_trace(CURL*, curl_infotype kind, char* data, std::size_t size,
                        void* self) noexcept;
    static int on_connected(void* self, char*, char*, int, int) noexcept;
    static std::size_t on_header(char* data, std::size_t, std::size_t size, void* self) noexcept;
    static std::size_t on_body(char* data, std::size_t, std::size_t size, void* self) noexcept;

    CURLM* multi_;
    const Request* request_;
    std::size_t max_reply_size_;
    std::size_t header_size_ = 0;
    bool headers_ended_ = false;
    bool connected_ = false;
    bool needs_lookup_ = false;
    GoawayWatch goaway_;
    Attempt attempt_;
    std::array<char, CURL_ERROR_SIZE> message_{};
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_;
    EasyHandle easy_;
};

}  // namespace sheaf::http
