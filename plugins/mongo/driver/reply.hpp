// Where a function of libmongoc leaves its reply and its error.
#pragma once

#include "driver/failure.hpp"

namespace sheaf::mongo {

struct Reply {
    Reply() noexcept { bson_init(&document); }
    Reply(const Reply&) = delete;
    Reply& operator=(const Reply&) = delete;
    ~Reply() { bson_destroy(&document); }

    Value operator[](std::string_view name) const noexcept { return Value(document)[name]; }
    [[nodiscard]] Failure failure(WriteRisk write_risk) const {
        return Failure::of_command(error, document, write_risk);
    }

    bson_t document{};
    bson_error_t error{};
};

}  // namespace sheaf::mongo
