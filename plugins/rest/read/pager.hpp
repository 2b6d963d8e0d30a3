// Reads a list page by page. It throws Error rather than end early.
#pragma once

#include "resource.hpp"

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// What a pager adds to the URL of a list, at most, unless cursors are long.
std::size_t paging_room(const Resource& resource);

struct ListToRead {
    /// With its filters and its order.
    std::string target;
    /// For pages smaller than the collection's.
    std::optional<std::size_t> size{};
    /// Takes a list that is not where the option `rows` says.
    bool guess = false;
};

/// Where pages are counted, a record that another client adds or removes shifts all later ones. So
/// the pager keeps the key of the last row, and goes on behind that row.
class Pager {
public:
    /// `cursor` is empty for the start, or what `cursor()` gave for the same list.
    Pager(const Resource& resource, ListToRead list, std::string_view cursor = {});

    /// The next rows, which may be none. Throws `conflict` if it has lost its place.
    Task<std::vector<Row>> next();
    [[nodiscard]] bool done() const noexcept { return done_; }
    /// Empty once it is done.
    [[nodiscard]] std::string cursor() const;

private:
    struct Place {
        std::size_t offset = 0;
        std::size_t page = 0;
        /// The query of the server's link.
        std::string link;
    };

    [[nodiscard]] std::string target_of(const Place& place) const;
    Task<Page> read(std::string target) const;
    Task<> check_rows(const Page& page) const;
    Task<> check_first_page(const Page& page) const;
    Task<> check_links(const Page& page) const;
    Task<> check_cap(const Page& page) const;
    [[nodiscard]] bool has_lost_place(const Page& page) const;
    [[nodiscard]] Ending ending(const Page& page) const;
    void advance(const Page& page, bool has_news);

    const Resource& resource_;
    const Paging& paging_;
    ListToRead list_;
    Place here_;
    Place before_;
    std::optional<std::string> first_key_;
    std::optional<std::string> last_key_;
    /// Whether the next page was asked to begin with that row.
    bool overlaps_ = false;
    std::optional<std::size_t> total_;
    /// Pages in a row that brought nothing new.
    std::size_t idle_pages_ = 0;
    bool done_ = false;
};

struct Scan {
    std::vector<Row> rows;
    bool whole = false;
};

/// Is told of the rows of each page, and says whether they are enough. With `first`, the scan has
/// begun, or begun again.
using ScanWatcher = std::function<bool(std::span<const Row> rows, bool first)>;

/// Every record of a list, each once, or the first ones if `watcher` stops it.
Task<Scan> scan(const Resource& resource, ListToRead list, ScanWatcher watcher = nullptr);

}  // namespace sheaf::rest
