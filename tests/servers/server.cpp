#include "server.hpp"

#include <curl/curl.h>

#include <cctype>
#include <cstdlib>
#include <memory>
#include <stdexcept>

namespace sheaf::test {
namespace {

std::size_t append(char* data, std::size_t size, std::size_t count, void* out) {
    static_cast<std::string*>(out)->append(data, size * count);
    return size * count;
}

}  // namespace

Server::Server(std::string_view name) {
    std::string variable;
    for (const char c : name) {
        variable += c == '-' ? '_' : static_cast<char>(std::toupper(c));
    }
    variable += "_URL";
    const char* url = std::getenv(variable.c_str());
    if (url == nullptr) {
        throw std::runtime_error(variable + " is not set: run this program under " +
                                 "tests/servers/with-servers " + std::string(name) + " --");
    }
    url_ = url;
}

std::string Server::control(std::string_view name, std::string_view body) const {
    return post("/_test/" + std::string(name), body);
}

std::string Server::post(std::string_view path, std::string_view body) const {
    const std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> curl(curl_easy_init(),
                                                                   &curl_easy_cleanup);
    const std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers(
        curl_slist_append(nullptr, "Content-Type: application/json"), &curl_slist_free_all);
    const auto address = url_ + std::string(path);
    const std::string sent(body);
    std::string reply;
    curl_easy_setopt(curl.get(), CURLOPT_URL, address.c_str());
    curl_easy_setopt(curl.get(), CURLOPT_POSTFIELDS, sent.c_str());
    curl_easy_setopt(curl.get(), CURLOPT_HTTPHEADER, headers.get());
    curl_easy_setopt(curl.get(), CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl.get(), CURLOPT_TIMEOUT, 60L);
    curl_easy_setopt(curl.get(), CURLOPT_WRITEFUNCTION, &append);
    curl_easy_setopt(curl.get(), CURLOPT_WRITEDATA, &reply);
    if (const auto code = curl_easy_perform(curl.get()); code != CURLE_OK) {
        throw std::runtime_error(address + ": " + curl_easy_strerror(code));
    }
    long status = 0;
    curl_easy_getinfo(curl.get(), CURLINFO_RESPONSE_CODE, &status);
    if (status != 200) {
        throw std::runtime_error(address + ": " + reply);
    }
    return reply;
}

}  // namespace sheaf::test
