// A bulk's result in a few words.
#pragma once

#include <sheaf/bulk.hpp>

#include <string>

namespace sheaf::test {

/// Such as "ok,backend,skipped".
inline std::string summary(const std::vector<EffectReport>& reports) {
    std::string all;
    for (const auto& report : reports) {
        all += all.empty() ? "" : ",";
        if (report.errors.empty()) {
            all += report.ok ? "ok" : "skipped";
        } else {
            all += to_string(report.errors.front().code());
        }
    }
    return all;
}

/// Such as "ok committed 2/1/0/0 effects:ok" or "failed 0/0/0/0 conflict@2". The counts are of
/// inserts, updates, deletes and skipped writes.
inline std::string summary(const BulkResult& result) {
    const auto& counts = result.operations;
    std::string all = result.ok ? "ok " : "failed ";
    all += result.committed ? "committed " : "";
    all += std::to_string(counts.inserted) + "/" + std::to_string(counts.updated) + "/" +
           std::to_string(counts.deleted) + "/" + std::to_string(counts.skipped);
    for (const auto& [index, error] : result.errors) {
        all += " " + std::string(to_string(error.code()));
        all += index ? "@" + std::to_string(*index) : "";
    }
    return result.side_effects ? all + " effects:" + summary(*result.side_effects) : all;
}

/// Waits. A future that fails gives "refused" and the code.
inline std::string summary(const Future<BulkResult>& future) {
    const auto result = future.try_get();
    return result ? summary(result.value())
                  : "refused " + std::string(to_string(result.error().code()));
}

}  // namespace sheaf::test
