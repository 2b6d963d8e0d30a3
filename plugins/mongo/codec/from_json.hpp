// JSON as BSON. What cannot be kept is refused, and nothing is ever taken for an operator.
#pragma once

#include "codec/members.hpp"
#include "codec/value.hpp"

#include <sheaf/json.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// {"v": value} if `json` is one of Extended JSON's objects, such as {"$oid": "..."}.
std::optional<Bson> read_extended_json(Json json);

/// Whether `json` is what an item has for the stored value, however it is spaced.
bool shows_as(const Value& stored, Json json);

/// Converts the members of one item. Throws `bad_request` or `too_large`, naming the field.
class Encoder {
public:
    /// Where JSON cannot tell a value's type, it gets that of the same field in `examples`, or else
    /// in `stored`, which is the document that is being replaced. Either may be missing.
    Encoder(const Value& stored, const Value& examples) : stored_(stored), examples_(examples) {}

    /// Appends a member of the item.
    void add(Bson& document, const Json::Member& member);

    /// Whether everything so far is certain to come back from `append_json` byte for byte.
    [[nodiscard]] bool verbatim() const noexcept { return verbatim_; }

private:
    std::string_view name_of(Json name, std::string& buffer);
    std::string_view text_of(Json string, std::string& buffer);
    void append(Bson& out, std::string_view name, Json value, const Value& stored, int depth);
    void append_object(Bson& out, std::string_view name, Json value, const Value& stored,
                       int depth);
    Value number(Json value, const Value& stored);
    Bson container(Json value, const Value& stored, int depth);
    [[noreturn]] void refuse(ErrorCode code, const std::string& reason) const;

    Members stored_;
    Members examples_;
    Json field_;
    bool verbatim_ = true;
};

}  // namespace sheaf::mongo
