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

Transfer::Transfer(CURLM* multi, CURLSH* names, const Options& options, const Exchange& exchange,
                   bool after_lookup)
    : multi_(multi),
      request_(&exchange.request()),
      max_reply_size_(options.max_reply_size),
      headers_(nullptr, &curl_slist_free_all) {
    const auto& request = exchange.request();
    const auto& url = exchange.url();
    easy_.set(CURLOPT_URL, url.text().c_str());
    easy_.set(CURLOPT_PATH_AS_IS, 1L);
    easy_.set(CURLOPT_SHARE, names);
    easy_.set(CURLOPT_TCP_KEEPALIVE, 1L);
    easy_.set(CURLOPT_ACCEPT_ENCODING, "");
    easy_.set(CURLOPT_USERAGENT, "sheaf");
    easy_.set(CURLOPT_ERRORBUFFER, message_.data());
    easy_.set(CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    if (url.loopback) {
        easy_.set(CURLOPT_PROXY, "");
    } else if (!after_lookup) {
        easy_.set(CURLOPT_RESOLVER_START_FUNCTION, &on_lookup);
        easy_.set(CURLOPT_RESOLVER_START_DATA, this);
    }
    if (request.writes && url.secure()) {
        easy_.set(CURLOPT_DEBUGFUNCTION, &on_trace);
        easy_.set(CURLOPT_DEBUGDATA, this);
        easy_.set(CURLOPT_VERBOSE, 1L);
    }
    if (!request.body.empty() || (request.method != "GET" && request.method != "DELETE")) {
        easy_.set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(request.body.size()));
        easy_.set(CURLOPT_POSTFIELDS, request.body.c_str());
    }
    easy_.set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
    set_headers(exchange.headers());
    set_tls(options.tls, exchange.anonymous());
    set_times(options);

    easy_.set(CURLOPT_PREREQFUNCTION, &on_connected);
    easy_.set(CURLOPT_PREREQDATA, this);
    easy_.set(CURLOPT_HEADERFUNCTION, &on_header);
    easy_.set(CURLOPT_HEADERDATA, this);
    easy_.set(CURLOPT_WRITEFUNCTION, &on_body);
    easy_.set(CURLOPT_WRITEDATA, this);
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
    easy_.set(CURLOPT_HTTPHEADER, headers_.get());
}

void Transfer::set_tls(const Tls& tls, bool anonymous) {
    easy_.set(CURLOPT_SSL_VERIFYPEER, tls.verify ? 1L : 0L);
    easy_.set(CURLOPT_SSL_VERIFYHOST, tls.verify ? 2L : 0L);
    if (!tls.ca_file.empty()) {
        easy_.set(CURLOPT_CAINFO, tls.ca_file.c_str());
        // Not every TLS library has a folder of authorities to switch off.
        curl_easy_setopt(easy_.get(), CURLOPT_CAPATH, static_cast<const char*>(nullptr));
    }
    if (!tls.cert_file.empty() && !anonymous) {
        easy_.set(CURLOPT_SSLCERT, tls.cert_file.c_str());
    }
    if (!tls.key_file.empty() && !anonymous) {
        easy_.set(CURLOPT_SSLKEY, tls.key_file.c_str());
    }
}

void Transfer::set_times(const Options& options) {
    const auto left = request_->deadline - Clock::now();
    easy_.set(CURLOPT_CONNECTTIMEOUT_MS,
              std::min(to_timeout(left), to_timeout(options.connect_timeout)));
    // Hanging up on a write would let the next operation on its key overtake it at the server.
    easy_.set(CURLOPT_TIMEOUT_MS, to_timeout(request_->writes ? left + options.write_grace : left));
    if (request_->writes) {
        easy_.set(CURLOPT_MAXAGE_CONN, max_idle_seconds_for_write);
    }
}

// When a reused connection dies without a reply, libcurl connects again and repeats the request,
// whatever its method.
bool Transfer::may_send() noexcept {
    if (sent() && request_->writes) {
        attempt_.fault = Fault::network;
        return false;
    }
    return true;
}

int Transfer::on_lookup(void*, void*, void* self) noexcept {
    auto& transfer = *static_cast<Transfer*>(self);
    transfer.needs_lookup_ = transfer.may_send();
    return 1;
}

int Transfer::on_trace(CURL*, curl_infotype kind, char* data, std::size_t size,
                       void* self) noexcept {
    auto& transfer = *static_cast<Transfer*>(self);
    if (kind == CURLINFO_TEXT && transfer.connected_) {
        transfer.goaway_.read({data, size});
    }
    return 0;
}

// This runs before each sending, so it can stop the second.
int Transfer::on_connected(void* self, char*, char*, int, int) noexcept {
    auto& transfer = *static_cast<Transfer*>(self);
    if (!transfer.may_send()) {
        return CURL_PREREQFUNC_ABORT;
    }
    if (Clock::now() >= transfer.request_->deadline) {
        transfer.attempt_.fault = Fault::deadline;
        return CURL_PREREQFUNC_ABORT;
    }
    transfer.connected_ = true;
    transfer.goaway_ = {};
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
    transfer.headers_ended_ = trim(line).empty();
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

bool Transfer::has_whole_reply(long status) const noexcept {
    curl_off_t announced = -1;
    curl_off_t received = 0;
    curl_easy_getinfo(easy_.get(), CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &announced);
    curl_easy_getinfo(easy_.get(), CURLINFO_SIZE_DOWNLOAD_T, &received);
    return headers_ended_ && (status == 204 || received == announced);
}

Attempt Transfer::finish(CURLcode result) {
    attempt_.sent = sent();
    long status = 0;
    curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &status);
    // A server may answer without reading the body. libcurl then fails for the part left unsent.
    const bool upload_cut = result == CURLE_HTTP2_STREAM || result == CURLE_SEND_ERROR;
    if (status >= 200 && (result == CURLE_OK || (upload_cut && has_whole_reply(status)))) {
        attempt_.reply.status = static_cast<int>(status);
        return std::move(attempt_);
    }
    result = result == CURLE_OK ? CURLE_GOT_NOTHING : result;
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

}  // namespace sheaf::http
