#include "describe/writes.hpp"

#include "describe/intent.hpp"
#include "describe/record_input.hpp"
#include "describe/removes.hpp"
#include "describe/written.hpp"

#include <algorithm>
#include <array>

namespace sheaf::graphql::describe {
namespace {

using Action = Intent::Action;

/// One mutation, read as a write of one record or of a list of them.
class Write {
public:
    Write(const Api& api, const Collection& collection, const FieldDefinition& mutation,
          const Intent& intent, RecordInput input)
        : api_(api), collection_(collection), intent_(intent), input_(std::move(input)) {
        route_.field = &mutation;
        route_.record_inputs = input_.fields.inputs;
        route_.rank = intent.is_vague ? 1 : 0;
    }

    /// `items` is the list that holds the records, if there is one.
    void add(const std::optional<Slot>& items, bool can_find, Candidates& candidates) && {
        if (intent_.action == Action::upsert && is_form()) {
            intent_ = {Action::create, true, intent_.is_many};
        }
        if (intent_.action == Action::create) {
            check_create();
        } else if (!input_.key) {
            return;
        } else if (intent_.action == Action::update) {
            check_update(items.has_value());
        } else {
            check_upsert();
        }
        add_arguments(items);
        add_result(items.has_value(), can_find);
        if (items ? !intent_.is_many && !route_.result.is_many
                  : intent_.is_many && intent_.action == Action::create) {
            route_.doubt("Its name and its arguments disagree on whether it writes many records.");
        }
        constexpr std::array single{"create", "update", "upsert"};
        constexpr std::array many{"create_many", "update_many", "upsert_many"};
        candidates.routes[(items ? many : single).at(static_cast<std::size_t>(intent_.action))]
            .push_back(std::move(route_));
    }

private:
    /// graphene-django's mutations for forms and serializers. With an `id` they save over that
    /// record, whatever their name.
    [[nodiscard]] bool is_form() const {
        return is_django_mutation(api_, *route_.field) && input_.has_key_inside() &&
               !input_.key->slot.input->is_required();
    }

    /// Its payload has the record's fields, where a form's has the record. It saves a patch.
    [[nodiscard]] bool is_serializer() const {
        return is_django_mutation(api_, *route_.field) &&
               api_.type_of(route_.field->type).field(collection_.key->name) != nullptr &&
               payload_result(api_, *route_.field, *collection_.type).type == nullptr;
    }

    template <class Predicate>
    [[nodiscard]] std::vector<std::string> carried(Predicate holds) const {
        std::vector<std::string> names;
        for (const auto& input : input_.fields.inputs) {
            if (input_.carries(input) && input.name != collection_.key->name && holds(input)) {
                names.push_back(input.name);
            }
        }
        return names;
    }

    [[nodiscard]] bool is_field(const InputValue& input) const {
        return collection_.type->field(input.name) != nullptr;
    }

    void check_create() {
        if (is_form()) {
            input_.key.reset();
            route_.comment = "Given a key, this would overwrite that record, so it gets none.";
        } else if (input_.key && is_serializer()) {
            route_.comment =
                "If the key is taken, this overwrites that record, unless the server's "
                "model_operations has only 'create'. The schema does not show which.";
        } else if (input_.key && input_.key->scope.is_filter) {
            input_.key.reset();
        }
        if (intent_.is_vague && input_.key && !has_word(route_.field->name, "add new")) {
            route_.doubt("It takes a key, so it may change a record that exists.");
        }
        const auto extras =
            carried([&](const auto& in) { return in.is_required() && !is_field(in); });
        if (!extras.empty() && route_.comment.empty()) {
            route_.comment = "An item must also have " + joined(extras, ", ") + '.';
        }
    }

    void check_update(bool is_element) {
        if (is_form() && !is_serializer()) {
            route_.doubt(
                "It looks like a Django form, which blanks the fields that a patch lacks.");
        }
        const auto required = carried([](const auto& in) { return in.is_required(); });
        if (!required.empty() && carried([](const auto&) { return true; }).size() > 1) {
            route_.doubt("It requires " + joined(required, ", ") + ", which a patch may lack.");
        }
        const auto reset = carried([&](const InputValue& in) {
            return in.has_default && is_field(in) &&
                   !(in.defaults_to_null && collection_.type->field(in.name)->type.is_non_null());
        });
        if (!reset.empty()) {
            route_.doubt("It has a default for " + joined(reset, ", ") +
                         ", so a patch may reset what it does not name.");
        }
        const auto& key = *input_.key;
        if (!key.has_operator && !key.slot.input->is_required() &&
            (key.scope.is_filter ? intent_.is_many && !is_element : input_.has_filter)) {
            route_.doubt("The key may not restrict it, so it may change other records too.");
        }
        route_.rank += key.has_operator ? 2 : 0;
    }

    /// Merging and replacing are the same only if every field is always given.
    void check_upsert() {
        const auto always = carried([](const auto& in) { return in.is_required(); });
        const auto is_given = [&](const FieldDefinition* field) {
            return field == collection_.key || std::ranges::count(always, field->name) > 0;
        };
        if (intent_.is_vague) {
            route_.doubt(
                "An upsert must create the record or replace it whole, and the schema does "
                "not show that this does.");
        } else if (always.size() != carried([](const auto&) { return true; }).size() ||
                   !std::ranges::all_of(leaves_of(api_, collection_), is_given)) {
            route_.doubt(
                "An upsert must replace the record whole. This may keep the fields that "
                "an item lacks.");
        }
    }

    void add_arguments(const std::optional<Slot>& items) {
        auto arguments = record_arguments(api_, collection_, input_, items.has_value());
        std::vector<std::string> needed;
        if (items) {
            needed = arguments.complete(api_, api_.type_of(items->input->type).input_fields);
            if (!arguments.is_whole() || !input_.key) {
                route_.add_option("item", arguments.setting());
            }
            route_.arguments.put(items->path, "$items");
        } else {
            route_.arguments = std::move(arguments);
        }
        const auto outer = route_.arguments.complete(api_, route_.field->arguments);
        needed.insert(needed.end(), outer.begin(), outer.end());
        if (!needed.empty() && intent_.action != Action::create) {
            route_.doubt("It needs " + joined(needed, ", ") + " as well as the record.");
        }
    }

    void add_result(bool many, bool can_find) {
        route_.result = payload_result(api_, *route_.field, *collection_.type);
        if (route_.result.type == nullptr) {
            route_.result = flat_result(api_, collection_, *route_.field);
        }
        if (route_.result.type != nullptr && (route_.result.is_many || !many)) {
            return;
        }
        route_.result = own_result(api_, *route_.field);
        route_.add_option("read_back", true);
        const auto* payload = route_.result.type;
        if (payload == nullptr) {
            route_.doubt("Its result has several members, and any of them may mean success.");
        } else {
            route_.has_opaque_result = !payload->is_leaf();
        }
        if (!can_find || !input_.key) {
            route_.doubt("It does not return the record, which cannot be read back either.");
        } else if (intent_.is_vague) {
            route_.doubt("It does not return the record, so it may do something else.");
        }
    }

    const Api& api_;
    const Collection& collection_;
    Intent intent_;
    RecordInput input_;
    Route route_;
};

}  // namespace

void add_writes(const Api& api, const Collection& collection, bool can_find,
                Candidates& candidates) {
    for (const auto& mutation : api.mutations) {
        const auto intent = intent_of(api, collection, mutation);
        if (!intent) {
            continue;
        }
        candidates.unfit.emplace_back(&mutation, "their arguments do not take a key or a record");
        if (intent->action == Action::remove) {
            add_removes(api, collection, mutation, *intent, candidates);
            continue;
        }
        if (auto input = find_record_input(api, collection, mutation.arguments)) {
            Write(api, collection, mutation, *intent, std::move(*input))
                .add(std::nullopt, can_find, candidates);
            continue;
        }

        for (const auto& scope : scopes_of(api, collection, mutation.arguments)) {
            for (const auto& list : scope.inputs) {
                auto input =
                    find_record_input(api, collection, api.type_of(list.type).input_fields);
                if (input && list.type.is_list() && !scope.is_filter &&
                    collection.type->field(list.name) == nullptr &&
                    !has_word(list.name, "order sort ordering where filter filters")) {
                    Write(api, collection, mutation, *intent, std::move(*input))
                        .add(scope.slot(list), can_find, candidates);
                }
            }
        }
    }
}

}  // namespace sheaf::graphql::describe
