#include "write/evidence.hpp"

#include "write/likeness.hpp"

namespace sheaf::graphql {
namespace {

struct Comparison {
    /// A field has a value that the server cannot have made of the one that was sent.
    bool differs = false;
    /// A field has another value, which may be the same in the server's spelling.
    bool respelled = false;
    /// A field that was sent is not in the record.
    bool hidden = false;
    bool any_visible = false;
};

/// The record in the reply has each value as the server stores it, so that comparison is stricter.
Comparison compare(const Claim& claim, Json stored) {
    Comparison result;
    const Json claimed(claim.record ? std::string_view(*claim.record) : "");
    for (const auto& [member, sent] : Json(claim.change->item)) {
        const auto name = member.string();
        if (name == claim.change->mapping->key_field) {
            continue;
        }
        const auto value = stored[name];
        result.hidden = result.hidden || !value.exists();
        result.any_visible = result.any_visible || value.exists();
        auto likeness = Likeness::same;
        if (value.exists() && claimed.exists()) {
            likeness = likeness_of_copies(claimed[name], value);
        } else if (value.exists()) {
            likeness = likeness_of(sent, value);
        }
        result.differs = result.differs || likeness == Likeness::different;
        result.respelled = result.respelled || likeness == Likeness::possible;
    }
    return result;
}

/// An upsert also clears what its item lacks.
void compare_rest(const Claim& claim, Json stored, Comparison& result) {
    const Json item(claim.change->item);
    for (const auto& [member, value] : stored) {
        const auto name = member.string();
        if (item[name].exists() || name == claim.change->mapping->key_field ||
            value.type() == Json::Type::null) {
            continue;
        }
        const auto claimed = claim.record ? Json(*claim.record)[name] : Json();
        result.differs = result.differs || claimed.type() == Json::Type::null;
        result.hidden = result.hidden || !is_same_value(value, claimed);
    }
}

Evidence weigh_create(const Claim& claim, Json stored) {
    const auto fields = compare(claim, stored);
    const bool is_assigned = !claim.change->key;
    // A key that a rollback gave up may have gone to another record.
    const bool is_unlike_reply = is_assigned && !fields.any_visible &&
                                 !(claim.record && is_same_value(stored, Json(*claim.record)));
    if (fields.differs) {
        return Evidence::other_record;
    }
    // A create on a taken key would have raised an error.
    const bool was_free = claim.kind == Claim::Kind::ran ||
                          (claim.kind == Claim::Kind::done && !claim.needs_check) ||
                          claim.change->existed == false;
    if (is_unlike_reply || (is_assigned && fields.respelled && !claim.record)) {
        return Evidence::none;
    }
    if (was_free) {
        return Evidence::landed;
    }
    return fields.respelled || fields.hidden ? Evidence::resembles : Evidence::holds;
}

}  // namespace

Evidence weigh(const Claim& claim, const Record& stored) {
    const auto purpose = claim.change->purpose;
    if (purpose == Purpose::remove) {
        return stored ? Evidence::not_landed : Evidence::holds;
    }
    if (!stored) {
        return purpose == Purpose::update ? Evidence::missing : Evidence::not_landed;
    }
    if (purpose == Purpose::create) {
        return weigh_create(claim, Json(*stored));
    }
    auto fields = compare(claim, Json(*stored));
    if (purpose == Purpose::upsert) {
        compare_rest(claim, Json(*stored), fields);
    }
    if (fields.differs) {
        return Evidence::not_landed;
    }
    return fields.hidden || fields.respelled ? Evidence::none : Evidence::holds;
}

}  // namespace sheaf::graphql
