#include "write/segments.hpp"

#include "write/packing.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <utility>

namespace sheaf::graphql {
namespace {

/// In a bulk a field for many items takes requests of its own, which a short run does not repay.
constexpr std::size_t shortest_bulk_run = 8;

/// How many of the first writes one field could carry, were there no limits.
std::size_t run_size(std::span<Write* const> writes) {
    std::set<std::string_view> keys;
    const auto breaks_run = [&](const Write* write) {
        return !can_share_field(*writes.front(), *write) ||
               (write->key && !keys.insert(*write->key).second);
    };
    return static_cast<std::size_t>(std::ranges::find_if(writes, breaks_run) - writes.begin());
}

/// If a field for many items fails, a record that is there, or gone, may have been so before.
bool needs_preview(const Write& write) {
    return write.key && !write.existed && write.mapping->find.many &&
           (write.purpose == Purpose::create ||
            (write.purpose == Purpose::remove && write.needed == ResultDetail::found));
}

}  // namespace

Writes group_by_field(const Writes& writes) {
    std::map<std::tuple<std::pair<std::string_view, std::string_view>, Purpose>, std::size_t>
        places;
    std::vector<Writes> groups(writes.size());
    for (std::size_t at = 0; at < writes.size(); ++at) {
        auto* write = writes[at];
        const auto place =
            write->element
                ? places.try_emplace({write->context.group(), write->purpose}, at).first->second
                : at;
        groups[place].push_back(write);
    }
    Writes all;
    for (const auto& group : groups) {
        all.insert(all.end(), group.begin(), group.end());
    }
    return all;
}

std::vector<Writes> cut_into_segments(const Writes& writes) {
    std::vector<Writes> cut(1);
    std::set<std::pair<const Mapping*, std::string_view>> keys;
    for (std::span<Write* const> rest = writes; !rest.empty();) {
        auto* write = rest.front();
        const auto run = run_size(rest);
        const bool is_list = run >= shortest_bulk_run || (run > 0 && !write->bindings);
        const bool repeats = write->key && keys.contains({write->mapping, *write->key});
        if (is_list || repeats || write->changes_nothing()) {
            cut.emplace_back();
            keys.clear();
        }
        const auto taken = rest.first(is_list ? run : 1);
        cut.back().insert(cut.back().end(), taken.begin(), taken.end());
        rest = rest.subspan(taken.size());
        if (is_list) {
            cut.emplace_back();
            continue;
        }
        write->element.reset();
        if (write->key) {
            keys.emplace(write->mapping, *write->key);
        }
    }
    return cut;
}

Task<> preview(const Writes& writes) {
    std::vector<Lookup> lookups;
    Writes readers;
    for (std::span rest = writes; !rest.empty();) {
        const auto run = rest.first(std::max<std::size_t>(run_size(rest), 1));
        for (auto* write : run) {
            if (write->changes_nothing() ? bool(write->mapping->find)
                                         : run.size() > 1 && needs_preview(*write)) {
                lookups.push_back({write->context, *write->key});
                readers.push_back(write);
            }
        }
        rest = rest.subspan(run.size());
    }
    auto reading = look_up(lookups);
    co_await std::move(reading);
    for (std::size_t at = 0; at < readers.size(); ++at) {
        auto& write = *readers[at];
        const auto& [context, key, answers_op, record, error] = lookups[at];
        if (write.purpose == Purpose::update && error) {
            write.fail(*error);
        } else if (error) {
            continue;
        } else if (write.purpose == Purpose::create && record) {
            write.fail(Error(ErrorCode::conflict, "the server has a record with this key"));
        } else if (write.may_miss() && !record) {
            write.miss();
        } else if (write.purpose == Purpose::update) {
            write.finish(record);
        } else {
            write.existed = record.has_value();
        }
    }
}

}  // namespace sheaf::graphql
