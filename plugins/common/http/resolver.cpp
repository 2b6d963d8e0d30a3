#include <http/resolver.hpp>

#include <fork/fork_delay.hpp>

#include <sheaf/sdk/thread.hpp>

#include <array>
#include <mutex>
#include <utility>

namespace sheaf::http {
namespace {

using CacheLocks = std::array<std::mutex, CURL_LOCK_DATA_LAST>;

void lock_cache(CURL*, curl_lock_data data, curl_lock_access, void* locks) noexcept {
    (*static_cast<CacheLocks*>(locks))[data].lock();
}

void unlock_cache(CURL*, curl_lock_data data, void* locks) noexcept {
    (*static_cast<CacheLocks*>(locks))[data].unlock();
}

curl_socket_t refuse_socket(void*, curlsocktype, curl_sockaddr*) noexcept {
    return CURL_SOCKET_BAD;
}

/// Lets libcurl get as far as the socket. Gives the reason if it found no address.
std::string fill_cache(CURLSH* cache, const std::string& origin) {
    try {
        const common::ForkDelay delay;
        std::array<char, CURL_ERROR_SIZE> message{};
        EasyHandle easy;
        easy.set(CURLOPT_URL, origin.c_str());
        easy.set(CURLOPT_SHARE, cache);
        easy.set(CURLOPT_ERRORBUFFER, message.data());
        easy.set(CURLOPT_OPENSOCKETFUNCTION, &refuse_socket);
        const auto result = curl_easy_perform(easy.get());
        if (result == CURLE_COULDNT_CONNECT) {
            return {};
        }
        return message.front() != '\0' ? message.data() : curl_easy_strerror(result);
    } catch (const std::exception& error) {
        return error.what();
    }
}

}  // namespace

/// It lasts until the last lookup has returned.
struct Resolver::Shared {
    CacheLocks cache_locks;
    std::unique_ptr<CURLSH, decltype(&curl_share_cleanup)> cache{curl_share_init(),
                                                                 &curl_share_cleanup};
    std::mutex mutex;
    std::function<void()> wake;
    std::vector<Result> results;
};

Resolver::Resolver(std::function<void()> wake) : shared_(std::make_shared<Shared>()) {
    shared_->wake = std::move(wake);
    if (cache() == nullptr ||
        curl_share_setopt(cache(), CURLSHOPT_USERDATA, &shared_->cache_locks) != CURLSHE_OK ||
        curl_share_setopt(cache(), CURLSHOPT_LOCKFUNC, &lock_cache) != CURLSHE_OK ||
        curl_share_setopt(cache(), CURLSHOPT_UNLOCKFUNC, &unlock_cache) != CURLSHE_OK ||
        curl_share_setopt(cache(), CURLSHOPT_SHARE, CURL_LOCK_DATA_DNS) != CURLSHE_OK) {
        throw std::runtime_error("libcurl cannot share a cache of names");
    }
}

Resolver::~Resolver() {
    const std::scoped_lock lock(shared_->mutex);
    shared_->wake = nullptr;
}

CURLSH* Resolver::cache() const noexcept {
    return shared_->cache.get();
}

void Resolver::look_up(const std::string& origin) {
    if (running_.contains(origin)) {
        return;
    }
    // The host never unloads a plugin, so the thread's code stays in place.
    plugin::start_thread("sheaf-http-dns", [shared = shared_, origin] {
        auto failure = fill_cache(shared->cache.get(), origin);
        const std::scoped_lock lock(shared->mutex);
        shared->results.push_back({origin, std::move(failure)});
        if (shared->wake) {
            shared->wake();
        }
    }).detach();
    running_.insert(origin);
}

std::vector<Resolver::Result> Resolver::take_results() {
    const std::scoped_lock lock(shared_->mutex);
    for (const auto& result : shared_->results) {
        running_.erase(result.origin);
    }
    return std::exchange(shared_->results, {});
}

}  // namespace sheaf::http
