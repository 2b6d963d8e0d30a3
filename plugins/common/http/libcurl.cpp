#include <http/libcurl.hpp>

namespace sheaf::http {

bool start_libcurl() noexcept {
    // Never undone: other code in the process may use libcurl too.
    static const bool started = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
    return started;
}

#ifndef _WIN32
// Before 7.84 two threads must not start libcurl at once, and each plugin has its own copy of this
// file. The loader runs initialisers one at a time. On Windows libcurl forbids starting it there.
[[maybe_unused]] static const bool started_on_load = start_libcurl();
#endif

EasyHandle::EasyHandle() : handle_(curl_easy_init(), &curl_easy_cleanup) {
    set(CURLOPT_NOSIGNAL, 1L);
#ifdef SOCK_CLOEXEC
    const curl_opensocket_callback open_socket = [](void*, curlsocktype, curl_sockaddr* address) {
        return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
    };
    set(CURLOPT_OPENSOCKETFUNCTION, open_socket);
#endif
}

}  // namespace sheaf::http
