// Which parts of a mutation's payload hold its result, and which report failure.
#pragma once

#include "schema/schema.hpp"

#include <string>
#include <string_view>

namespace sheaf::graphql {

/// Whether a value of this type reports a failure, judged by its name, interfaces and fields.
bool is_error_type(const Schema& schema, const TypeDefinition& type);

/// Whether this is a boolean such as `success` or `ok`, which is false after a failure.
bool is_success_flag(const FieldDefinition& field);

/// The one member of a union or interface that is no error and has the field `wanted` (any field,
/// if that is empty). Empty unless there is exactly one.
std::string result_member(const Schema& schema, const TypeDefinition& type,
                          std::string_view wanted);

/// A selection on a mutation's `type`, without the outer braces, through which it reports failure;
/// empty if it has no such fields. `member` holds the result if `type` is abstract, and
/// `result_field` is the first name of the path to the result, which is never selected.
///
/// It has success flags with the messages beside them, fields that hold errors, and for members
/// that are errors `... on X { errorType: __typename message }`. Where two fields of one name have
/// different types, the later has an alias such as `e1_message`.
std::string error_fields(const Schema& schema, const TypeDefinition& type, std::string_view member,
                         std::string_view result_field);

}  // namespace sheaf::graphql
