// What simdjson refuses although it may be JSON.
#pragma once

#include <simdjson.h>

namespace sheaf::fuzz {

/// A very large number, or very deep nesting. It is a template because only newer releases have a
/// separate code for large integers.
template <class Code>
bool exceeds_simdjson(Code error) {
    if constexpr (requires { Code::BIGINT_ERROR; }) {
        if (error == Code::BIGINT_ERROR) {
            return true;
        }
    }
    return error == simdjson::NUMBER_ERROR || error == simdjson::DEPTH_ERROR;
}

}  // namespace sheaf::fuzz
