#include "json/edit.hpp"

#include "json/number.hpp"
#include "memory/small_vector.hpp"

#include <sheaf/sdk/changes.hpp>

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>

namespace sheaf::detail {
namespace {

using Action = plugin::Change::Action;

struct Change {
    Action action;
    std::string path;
    Json value{};
    /// For a top-level field, whose dots are part of its name: that name as it is written.
    Json field{};
};

/// A change as one object on its path sees it.
struct Step {
    Step(const Change& whole, std::size_t from) : change(&whole) {
        const auto rest = std::string_view(whole.path).substr(from);
        name = whole.field.exists() ? rest : rest.substr(0, rest.find('.'));
        next = name.size() == rest.size() ? 0 : from + name.size() + 1;
    }

    const Change* change;
    std::string_view name;
    /// Where the path goes on, or 0 if it ends here.
    std::size_t next;
    bool met = false;
};

using Changes = SmallVector<Change, 8>;
using Steps = SmallVector<Step, 8>;
/// The steps that share a name.
using Group = std::span<Step>;

[[noreturn]] void refuse(const Change& change, const std::string& reason) {
    const char* verb = change.action == Action::inc     ? "increment"
                       : change.action == Action::unset ? "unset"
                                                        : "set";
    throw Error(ErrorCode::bad_request,
                std::string("cannot ") + verb + " " + quote(change.path) + ": " + reason);
}

Group group_named(Steps& steps, std::string_view name) {
    const auto found = std::ranges::equal_range(Group(steps.data(), steps.size()), name,
                                                std::less<>(), &Step::name);
    return {found.begin(), found.end()};
}

Group group_of(Steps& steps, Json name) {
    const auto inner = name.text().substr(1, name.text().size() - 2);
    return inner.find('\\') == std::string_view::npos ? group_named(steps, inner)
                                                      : group_named(steps, name.string());
}

/// The first step that needs its member to exist, or null.
const Step* first_write(Group group) {
    const auto found = std::ranges::find_if(
        group, [](const Step& step) { return step.change->action != Action::unset; });
    return found == group.end() ? nullptr : &*found;
}

void sort_and_check(Steps& steps) {
    std::sort(steps.begin(), steps.end(), [](const Step& a, const Step& b) {
        return std::tie(a.name, a.change) < std::tie(b.name, b.change);
    });
    for (std::size_t i = 1; i < steps.size(); ++i) {
        const auto& a = steps[i - 1];
        const auto& b = steps[i];
        const bool repeats = a.next == b.next && a.change->action == b.change->action &&
                             (a.change->field.exists() || a.change->action == Action::unset);
        if (a.name == b.name && (a.next == 0 || b.next == 0) && !repeats) {
            refuse(*b.change, "it overlaps the change to " + quote(a.change->path));
        }
    }
}

void write_object(std::string& out, Json object, Steps& steps);

/// Writes what `old`, which may be missing, becomes.
void write_value(std::string& out, Json old, Group group) {
    const auto& change = *group.front().change;
    const bool vacant = !old.exists() || old.type() == Json::Type::null;
    if (group.front().next != 0) {
        const auto* write = first_write(group);
        if (old.type() == Json::Type::object || (vacant && write != nullptr)) {
            Steps inner;
            for (const auto& step : group) {
                inner.emplace_back(*step.change, step.next);
            }
            write_object(out, vacant ? Json("{}") : old, inner);
        } else if (write == nullptr) {
            out += old.text();
        } else {
            refuse(*write->change,
                   quote(write->change->path.substr(0, write->next - 1)) + " is not an object");
        }
    } else if (change.action == Action::set || vacant) {
        out += change.value.text();
    } else if (old.type() != Json::Type::number) {
        refuse(change, "it is not a number");
    } else if (const auto sum = add_numbers(old, change.value)) {
        out += *sum;
    } else {
        refuse(change, "the sum would overflow or lose digits");
    }
}

/// Appends the members that the object did not have, in the order in which they were given.
void write_new_members(std::string& out, Steps& steps, bool any) {
    SmallVector<Group, 8> groups;
    for (std::size_t i = 0; i < steps.size();) {
        const auto group = group_named(steps, steps[i].name);
        if (!group.front().met && first_write(group) != nullptr) {
            groups.push_back(group);
        }
        i += group.size();
    }
    std::sort(groups.begin(), groups.end(),
              [](Group a, Group b) { return a.front().change < b.front().change; });
    for (const auto group : groups) {
        out += std::exchange(any, true) ? "," : "";
        if (const auto field = group.front().change->field; field.exists()) {
            out += field.text();
        } else {
            append_quoted(out, group.front().name);
        }
        out += ':';
        write_value(out, Json(), group);
    }
}

void write_object(std::string& out, Json object, Steps& steps) {
    sort_and_check(steps);
    const auto end_of = [](Json value) { return value.text().data() + value.text().size(); };
    const char* copied = object.text().data() + 1;
    bool any = false;
    out += '{';
    for (const auto& [name, value] : object) {
        // From the end of the member before: the comma, the name, the colon, and their spacing.
        std::string_view lead(copied, value.text().data());
        copied = end_of(value);
        const auto group = group_of(steps, name);
        if (!group.empty()) {
            auto& step = group.front();
            if (std::exchange(step.met, true) ||
                (step.next == 0 && step.change->action == Action::unset)) {
                continue;
            }
        }
        if (!std::exchange(any, true) && lead[skip_space(lead, 0)] == ',') {
            lead.remove_prefix(skip_space(lead, 0) + 1);
        }
        out += lead;
        if (group.empty()) {
            out += value.text();
        } else {
            write_value(out, value, group);
        }
    }
    write_new_members(out, steps, any);
    out.append(copied, end_of(object));
}

std::string edited(Json object, const Changes& changes, std::size_t growth) {
    require_input(object.type() == Json::Type::object, "the item is not a JSON object");
    Steps steps;
    for (const auto& change : changes) {
        steps.emplace_back(change, 0);
    }
    std::string out;
    out.reserve(object.text().size() + growth);
    write_object(out, object, steps);
    return out;
}

void check_change(const Change& change) {
    const auto& path = change.path;
    if (path.empty() || path.front() == '.' || path.back() == '.' ||
        path.find("..") != std::string::npos) {
        refuse(change, "the path has an empty part");
    }
    if (static_cast<std::size_t>(std::ranges::count(path, '.')) >= max_path_depth) {
        refuse(change, "the path has more than " + std::to_string(max_path_depth) + " parts");
    }
    if (change.action == Action::inc && change.value.type() != Json::Type::number) {
        refuse(change, "the amount is not a number");
    }
}

}  // namespace

std::string merge_fields(Json object, Json fields) {
    require_input(fields.type() == Json::Type::object, "the fields are not a JSON object");
    Changes changes;
    for (const auto& [name, value] : fields) {
        changes.push_back({Action::set, name.string(), value, name});
    }
    return edited(object, changes, fields.text().size());
}

std::string apply_changes(Json object, Json changes) {
    Changes all;
    for (auto& change : plugin::read_changes(changes)) {
        check_change(all.emplace_back(Change{change.action, std::move(change.path), change.value}));
    }
    return edited(object, all, changes.text().size());
}

}  // namespace sheaf::detail
