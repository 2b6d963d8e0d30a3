#include <http/transfer.hpp>

#include <algorithm>
#include <limits>
#include <new>
#include <stdexcept>
#include <utility>

namespace sheaf::http {
namespace {

constexpr std::size_t max_header_size = std::size_t{256} << 10U;

/// A server may close an idle connection just as a write goes out on it, which leaves that write
/// in doubt. Few close one sooner than this.
constexpr long max_idle_seconds_for_write = 1;

std::string_view trim(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

long to_timeout(Clock::duration duration) {
    const auto count = std::chrono::ceil<std::chrono::milliseconds>(duration).count();
    return static_cast<long>(std::clamp<std::int64_t>(count, 1, std::numeric_limits<int>::max()));
}

bool is_transient(CURLcode result) {
    switch (result) {
        case CURLE_COULDNT_RESOLVE_PROXY:
        case CURLE_COULDNT_RESOLVE_HOST:
        case CURLE_COULDNT_CONNECT:
        case CURLE_OPERATION_TIMEDOUT:
        case CURLE_SSL_CONNECT_ERROR:
        case CURLE_SEND_ERROR:
        case CURLE_SEND_FAIL_REWIND:
        case CURLE_RECV_ERROR:
        case CURLE_GOT_NOTHING:
        case CURLE_PARTIAL_FILE:
        case CURLE_HTTP2:
        case CURLE_HTTP2_STREAM: return true;
        default: return false;
    }
}

}  // namespace

template <class Value>
void Transfer::set(CURLoption option, Value value) {
    if (const auto result = curl_easy_setopt(easy_.get(), option, value); result != CURLE_OK) {
        throw std::runtime_error(curl_easy_strerror(result));
    }
}

Transfer::Transfer(CURLM* multi, const Options& options, const Exchange& exchange)
    : multi_(multi),
      request_(&exchange.request()),
      max_reply_size_(options.max_reply_size),
      headers_(nullptr, &curl_slist_free_all),
      easy_(curl_easy_init(), &curl_easy_cleanup) {
    const auto& request = exchange.request();
    const auto& url = exchange.url();
    set(CURLOPT_URL, url.text().c_str());
    set(CURLOPT_PATH_AS_IS, 1L);
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_TCP_KEEPALIVE, 1L);
    set(CURLOPT_ACCEPT_ENCODING, "");
    set(CURLOPT_USERAGENT, "sheaf");
    set(CURLOPT_ERRORBUFFER, message_.data());
    set(CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    if (url.loopback) {
        set(CURLOPT_PROXY, "");
    }
    if (!request.body.empty() || (request.method != "GET" && request.method != "DELETE")) {
        set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(request.body.size()));
        set(CURLOPT_POSTFIELDS, request.body.c_str());
    }
    set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
    set_headers(exchange.headers());
    set_tls(options.tls, exchange.anonymous());
    set_times(options);

    set(CURLOPT_PREREQFUNCTION, &on_connected);
    set(CURLOPT_PREREQDATA, this);
    set(CURLOPT_HEADERFUNCTION, &on_header);
    set(CURLOPT_HEADERDATA, this);
    set(CURLOPT_WRITEFUNCTION, &on_body);
    set(CURLOPT_WRITEDATA, this);
    if (const auto result = curl_multi_add_handle(multi, easy_.get()); result != CURLM_OK) {
        throw std::runtime_error(curl_multi_strerror(result));
    }
}

Transfer::~Transfer() {
    curl_multi_remove_handle(multi_, easy_.get());
}

void Transfer::set_headers(const std::vector<Header>& headers) {
    const auto add = [&](const std::string& line) {
        auto* list = curl_slist_append(headers_.get(), line.c_str());
        if (list == nullptr) {
            throw std::bad_alloc();
        }
        if (!headers_) {
            headers_.reset(list);
        }
    };
    const auto add_default = [&](const std::string& name) {
        if (std::ranges::none_of(headers, [&](auto& h) { return same_name(h.name, name); })) {
            add(name + ": application/json");
        }
    };
    for (const auto& [name, value] : headers) {
        if (!is_header_value(value)) {
            throw std::runtime_error("the header " + name + " holds a control character");
        }
        // This is how libcurl spells an empty header.
        add(std::string(name).append(value.empty() ? ";" : ": ").append(value));
    }
    add_default("Accept");
    if (!request_->body.empty()) {
        add_default("Content-Type");
    }
    add("Expect:");
    set(CURLOPT_HTTPHEADER, headers_.get());
}

void Transfer::set_tls(const Tls& tls, bool anonymous) {
    set(CURLOPT_SSL_VERIFYPEER, tls.verify ? 1L : 0L);
    set(CURLOPT_SSL_VERIFYHOST, tls.verify ? 2L : 0L);
    if (!tls.ca_file.empty()) {
        set(CURLOPT_CAINFO, tls.ca_file.c_str());
        // Not every TLS library has a folder of authorities to switch off.
        curl_easy_setopt(easy_.get(), CURLOPT_CAPATH, static_cast<const char*>(nullptr));
    }
    if (!tls.cert_file.empty() && !anonymous) {
        set(CURLOPT_SSLCERT, tls.cert_file.c_str());
    }
    if (!tls.key_file.empty() && !anonymous) {
        set(CURLOPT_SSLKEY, tls.key_file.c_str());
    }
}

void Transfer::set_times(const Options& options) {
    const auto left = request_->deadline - Clock::now();
    set(CURLOPT_CONNECTTIMEOUT_MS, std::min(to_timeout(left), to_timeout(options.connect_timeout)));
    // Hanging up on a write would let the next operation on its key overtake it at the server.
    set(CURLOPT_TIMEOUT_MS, to_timeout(request_->writes ? left + options.write_grace : left));
    if (request_->writes) {
        set(CURLOPT_MAXAGE_CONN, max_idle_seconds_for_write);
    }
}

// When a reused connection dies without a reply, libcurl connects again and repeats the request,
// whatever its method. This runs before each sending, so it can stop the second.
int Transfer::on_connected(void* self, char*, char*, int, int) noexcept {
    auto& transfer = *static_cast<Transfer*>(self);
    auto& attempt = transfer.attempt_;
    if (attempt.sent && transfer.request_->writes) {
        attempt.fault = Fault::network;
        return CURL_PREREQFUNC_ABORT;
    }
    if (Clock::now() >= transfer.request_->deadline) {
        attempt.fault = Fault::deadline;
        return CURL_PREREQFUNC_ABORT;
    }
    attempt.sent = true;
    return CURL_PREREQFUNC_OK;
}

std::size_t Transfer::on_header(char* data, std::size_t, std::size_t size, void* self) noexcept {
    auto& transfer = *static_cast<Transfer*>(self);
    auto& headers = transfer.attempt_.reply.headers;
    const std::string_view line(data, size);
    transfer.header_size_ += size;
    if (transfer.header_size_ > max_header_size) {
        return 0;
    }
    try {
        if (line.starts_with("HTTP/")) {
            headers.clear();
        } else if (const auto colon = line.find(':'); colon != std::string_view::npos) {
            headers.push_back(
                {std::string(line.substr(0, colon)), std::string(trim(line.substr(colon + 1)))});
        }
        return size;
    } catch (const std::bad_alloc&) {
        return 0;
    }
}

std::size_t Transfer::on_body(char* data, std::size_t, std::size_t size, void* self) noexcept {
    auto& transfer = *static_cast<Transfer*>(self);
    auto& body = transfer.attempt_.reply.body;
    if (size > transfer.max_reply_size_ - body.size()) {
        transfer.attempt_.fault = Fault::reply_too_large;
        return 0;
    }
    try {
        body.append(data, size);
        return size;
    } catch (const std::bad_alloc&) {
        return 0;
    }
}

Attempt Transfer::finish(CURLcode result) {
    if (result == CURLE_OK) {
        long status = 0;
        curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &status);
        attempt_.reply.status = static_cast<int>(status);
        return std::move(attempt_);
    }
    attempt_.reply = {};
    const bool late = Clock::now() + std::chrono::milliseconds(2) >= request_->deadline;
    if (attempt_.fault == Fault::reply_too_large) {
        attempt_.detail = "the reply is larger than max_reply_size, " +
                          std::to_string(max_reply_size_) + " bytes";
    } else if (attempt_.fault == Fault::network) {
        attempt_.detail = "the connection closed without a reply";
    } else if (attempt_.fault == Fault::deadline || (result == CURLE_OPERATION_TIMEDOUT && late)) {
        attempt_.fault = Fault::deadline;
        attempt_.detail = "no reply in time";
    } else {
        attempt_.fault = is_transient(result) ? Fault::network : Fault::permanent;
        attempt_.detail = message_.front() != '\0' ? message_.data() : curl_easy_strerror(result);
    }
    return std::move(attempt_);
}

Attempt Transfer::abandon() {
    return {.fault = Fault::closed, .detail = "the store closed", .sent = attempt_.sent};
}

}  // namespace sheaf::http
