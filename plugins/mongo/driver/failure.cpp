#include "driver/failure.hpp"

#include <mongoc/mongoc.h>

namespace sheaf::mongo {
namespace {

ErrorCode from_server_code(std::int64_t code) {
    switch (code) {
        case 112:    // WriteConflict
        case 11000:  // DuplicateKey
            return ErrorCode::conflict;
        case 13:  // Unauthorized
        case 18:  // AuthenticationFailed
            return ErrorCode::unauthorized;
        case 2:    // BadValue
        case 14:   // TypeMismatch
        case 52:   // DollarPrefixedFieldName
        case 55:   // InvalidDBRef
        case 61:   // ShardKeyNotFound
        case 66:   // ImmutableField
        case 73:   // InvalidNamespace
        case 121:  // DocumentValidationFailure
            return ErrorCode::bad_request;
        case 257:    // TransactionTooLarge
        case 388:    // TransactionTooLargeForCache
        case 10334:  // BSONObjectTooLarge
        case 17419:  // the result of an update is too large
        case 17420:  // the document of an upsert is too large
            return ErrorCode::too_large;
        case 263:  // OperationNotSupportedInTransaction
            return ErrorCode::unsupported;
        case 50:  // MaxTimeMSExpired
            return ErrorCode::timeout;
        case 6:      // HostUnreachable
        case 7:      // HostNotFound
        case 89:     // NetworkTimeout
        case 91:     // ShutdownInProgress
        case 133:    // FailedToSatisfyReadPreference
        case 189:    // PrimarySteppedDown
        case 251:    // NoSuchTransaction
        case 262:    // ExceededTimeLimit
        case 9001:   // SocketException
        case 10107:  // NotWritablePrimary
        case 11600:  // InterruptedAtShutdown
        case 11601:  // Interrupted
        case 11602:  // InterruptedDueToReplStateChange
        case 13435:  // NotPrimaryNoSecondaryOk
        case 13436:  // NotPrimaryOrSecondary
            return ErrorCode::unavailable;
        default: return ErrorCode::backend;
    }
}

/// Whether the driver gave up before it sent the command. When a retry fails for such a reason,
/// the driver reports the first attempt's error instead.
bool was_never_sent(const bson_error_t& error) {
    return error.domain == MONGOC_ERROR_SERVER_SELECTION ||
           (error.domain == MONGOC_ERROR_STREAM &&
            (error.code == MONGOC_ERROR_STREAM_CONNECT ||
             error.code == MONGOC_ERROR_STREAM_NAME_RESOLUTION));
}

ErrorCode from_driver_error(const bson_error_t& error) {
    switch (error.domain) {
        case MONGOC_ERROR_SERVER: return from_server_code(error.code);
        case MONGOC_ERROR_STREAM:
        case MONGOC_ERROR_PROTOCOL:
        case MONGOC_ERROR_WRITE_CONCERN:
        case MONGOC_ERROR_SERVER_SELECTION: return ErrorCode::unavailable;
        case MONGOC_ERROR_SASL:
        case MONGOC_ERROR_SCRAM: return ErrorCode::unauthorized;
        case MONGOC_ERROR_BSON: return ErrorCode::too_large;
        default:
            return error.code == MONGOC_ERROR_CLIENT_AUTHENTICATE ? ErrorCode::unauthorized
                                                                  : ErrorCode::backend;
    }
}

/// These end a write from outside, so the server may have applied any part of it.
bool is_interruption(ErrorCode code) {
    return code == ErrorCode::unavailable || code == ErrorCode::timeout;
}

Failure::Retry read_labels(const Value& reply) {
    for (const auto& label : reply["errorLabels"]) {
        if (label.value.bytes() == "TransientTransactionError") {
            return Failure::Retry::transaction;
        }
        if (label.value.bytes() == "UnknownTransactionCommitResult") {
            return Failure::Retry::commit;
        }
    }
    return Failure::Retry::nothing;
}

}  // namespace

Failure Failure::of_command(const bson_error_t& error, const Value& reply, WriteRisk write_risk) {
    const auto retry = read_labels(reply);
    auto code = from_driver_error(error);
    const bool in_doubt = write_risk == WriteRisk::may_land && retry != Retry::transaction &&
                          !was_never_sent(error) &&
                          (is_interruption(code) ||
                           (code == ErrorCode::backend && error.domain == MONGOC_ERROR_SERVER));
    if (in_doubt || retry == Retry::commit) {
        code = ErrorCode::outcome_unknown;
    }
    return {code, error.message, error.domain == MONGOC_ERROR_SERVER ? error.code : 0, retry};
}

Failure Failure::of_statement(const Value& write_error) {
    const auto server_code = write_error["code"].integer().value_or(0);
    const auto code = from_server_code(server_code);
    // A router reports in this way that it has lost a shard.
    return {is_interruption(code) ? ErrorCode::outcome_unknown : code,
            std::string(write_error["errmsg"].bytes()), server_code};
}

}  // namespace sheaf::mongo
