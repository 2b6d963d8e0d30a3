// Looks up many members of one document in linear time.
#pragma once

#include "codec/value.hpp"

#include <string_view>
#include <unordered_map>

namespace sheaf::mongo {

class Members {
public:
    /// It borrows the document or array, which may be missing.
    explicit Members(const Value& container) : container_(container), next_(container.begin()) {}

    Value find(std::string_view name) {
        // Members are mostly asked for in their stored order, which saves the search.
        if (next_ != Value::end() && next_->name == name) {
            const auto value = next_->value;
            ++next_;
            return value;
        }
        if (container_.bytes().size() <= small_bytes || ++searches_ <= few_searches) {
            return container_[name];
        }
        if (by_name_.empty()) {
            for (const auto& member : container_) {
                by_name_.emplace(member.name, member.value);
            }
        }
        const auto found = by_name_.find(name);
        return found != by_name_.end() ? found->second : Value();
    }

private:
    static constexpr std::size_t small_bytes = 512;
    static constexpr int few_searches = 16;

    Value container_;
    Value::Iterator next_;
    int searches_ = 0;
    std::unordered_map<std::string_view, Value> by_name_;
};

}  // namespace sheaf::mongo
