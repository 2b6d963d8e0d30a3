// The SQLite plugin with one defect, which the entry's name chooses. It stands between that plugin
// and the host, and bends what passes through the host's tables. One instance at a time.
#include <sheaf/plugin.hpp>

#include <dlfcn.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <thread>

namespace {

using sheaf::plugin::from_abi;
using sheaf::plugin::to_abi;

const sheaf_host* real = nullptr;
std::string defect;

constexpr sheaf_str absent{};

const sheaf_plugin& sqlite() {
    static const auto* plugin = reinterpret_cast<sheaf_plugin_entry_fn*>(
        dlsym(dlopen(SHEAF_SQLITE_PLUGIN, RTLD_NOW), "sheaf_plugin_entry"))(SHEAF_ABI_VERSION);
    return *plugin;
}

/// Whether the entry has that defect, and the operation that type.
bool bends(std::string_view name, sheaf_call call, size_t i, sheaf_op_type type) {
    return defect == name && real->op->type(call, i) == type;
}

/// SQLite has no cursors. For the "pages_" entries it lists all records, and they are paged here.
sheaf::Json cursor_of(sheaf_call call, size_t i) {
    return sheaf::Json(from_abi(real->op->arguments(call, i)))["cursor"];
}

sheaf_status set_page(sheaf_call call, size_t i, const sheaf_str* items, size_t count) {
    const size_t first = std::min<size_t>(std::stoul("0" + cursor_of(call, i).string()), count);
    const size_t end = std::min<size_t>(first + 50, count);
    auto next = end + (defect == "pages_leave_gaps" ? 1 : 0) - (defect == "pages_overlap" ? 1 : 0);
    next = defect == "pages_never_end" ? 1 : next;
    return real->result->set_page(call, i, items + first, end - first,
                                  to_abi(end == count ? "" : std::to_string(next)), nullptr, 0);
}

sheaf_op_api bent_inputs(sheaf_op_api op) {
    op.type = [](sheaf_call call, size_t i) -> sheaf_op_type {
        if (bends("create_overwrites", call, i, SHEAF_OP_CREATE) && real->op->key(call, i).data) {
            return SHEAF_OP_UPSERT;
        }
        if (bends("upsert_only_creates", call, i, SHEAF_OP_UPSERT)) {
            return SHEAF_OP_CREATE;
        }
        return bends("prepend_pushes", call, i, SHEAF_OP_LIST_PREPEND) ? SHEAF_OP_LIST_PUSH
                                                                       : real->op->type(call, i);
    };
    op.key = [](sheaf_call call, size_t i) {
        auto key = real->op->key(call, i);
        if ((defect == "trims_keys" && from_abi(key).ends_with(' ')) ||
            (defect == "typed_keys" && real->op->key_is_integer(call, i) != 0) ||
            bends("removes_another", call, i, SHEAF_OP_REMOVE)) {
            --key.size;
        }
        return key;
    };
    op.collection = [](sheaf_call call, size_t i) {
        return bends("one_collection", call, i, SHEAF_OP_FIND) ? to_abi("sheaf_conform")
                                                               : real->op->collection(call, i);
    };
    op.arguments = [](sheaf_call call, size_t i) {
        if (bends("loses_vectors", call, i, SHEAF_OP_SCAN)) {
            return to_abi(R"({"limit":2})");
        }
        return bends("ignores_queries", call, i, SHEAF_OP_QUERY) || cursor_of(call, i).exists()
                   ? to_abi(R"({"where":[]})")
                   : real->op->arguments(call, i);
    };
    op.bytes = [](sheaf_call call, size_t i) {
        auto bytes = real->op->bytes(call, i);
        if (bends("bytes_as_text", call, i, SHEAF_OP_PUT) && bytes.size > 0) {
            bytes.size = strnlen(bytes.data, bytes.size);
        }
        return bytes;
    };
    op.number = [](sheaf_call call, size_t i) {
        return bends("never_expires", call, i, SHEAF_OP_PUT) ? 0 : real->op->number(call, i);
    };
    op.apply = [](sheaf_call call, size_t i, sheaf_str stored, sheaf_str* out) {
        return real->op->apply(call, i, defect == "update_replaces" ? to_abi("{}") : stored, out);
    };
    return op;
}

sheaf_status set_item(sheaf_call call, size_t i, sheaf_str item, sheaf_str marker) {
    if (bends("missing_is_an_error", call, i, SHEAF_OP_FIND) && item.data == nullptr) {
        return real->result->set_error(call, i, SHEAF_ERROR_NOT_FOUND, to_abi("no such key"));
    }
    if (bends("hides_links", call, i, SHEAF_OP_CREATE) &&
        from_abi(real->op->collection(call, i)).ends_with("unique") &&
        from_abi(real->op->key(call, i)).ends_with('b')) {
        return real->result->set_error(call, i, SHEAF_ERROR_CONFLICT, to_abi("n is taken"));
    }
    if (bends("one_page", call, i, SHEAF_OP_FIND) && i >= 50) {
        item = absent;
    } else if (bends("reads_first", call, i, SHEAF_OP_FIND) && i > 0) {
        item = real->op->type(call, i - 1) == SHEAF_OP_FIND ? item : absent;
    } else if (bends("by_position", call, i, SHEAF_OP_FIND)) {
        i = real->call->count(call) - 1 - i;
    } else if (bends("hides_assigned_key", call, i, SHEAF_OP_CREATE)) {
        item = real->op->item(call, i);
    } else if (bends("invalid_json", call, i, SHEAF_OP_FIND) && item.size > 0) {
        --item.size;
    }
    return real->result->set_item(call, i, item, marker);
}

sheaf_result_api bent_results(sheaf_result_api result) {
    result.set_item = set_item;
    result.set_error = [](sheaf_call call, size_t i, sheaf_error_code code, sheaf_str message) {
        if (defect == "fails_whole_call") {
            return real->call->fail(call, code, message);
        }
        const bool vague = bends("vague_update", call, i, SHEAF_OP_UPDATE);
        return real->result->set_error(call, i, vague ? SHEAF_ERROR_BACKEND : code, message);
    };
    result.set_items = [](sheaf_call call, size_t i, const sheaf_str* items, size_t count,
                          sheaf_str marker) {
        if (cursor_of(call, i).exists()) {
            return set_page(call, i, items, count);
        }
        const bool cut = bends("first_match_only", call, i, SHEAF_OP_FIND_ALL_BY) && count > 1;
        if (bends("scans_first", call, i, SHEAF_OP_FIND_ALL_BY) && i > 0 &&
            real->op->type(call, i - 1) != SHEAF_OP_FIND_ALL_BY) {
            count = 0;
        }
        return real->result->set_items(call, i, items, cut ? 1 : count, marker);
    };
    result.set_rows = [](sheaf_call call, size_t i, const sheaf_row* rows, size_t count) {
        const bool lost = defect == "finds_no_hits" && real->op->type(call, i) > SHEAF_OP_INDEX;
        return real->result->set_rows(call, i, rows, lost ? 0 : count);
    };
    result.set_number = [](sheaf_call call, size_t i, int64_t number) {
        if (bends("counts_skipped", call, i, SHEAF_OP_BULK_DELETE) ||
            bends("restarts_counter", call, i, SHEAF_OP_RESERVE)) {
            number = 1;
        } else if (bends("hides_moved_time", call, i, SHEAF_OP_LOG_APPEND)) {
            number = real->op->number(call, i);
        } else if (bends("erase_finds_nothing", call, i, SHEAF_OP_ERASE)) {
            number = 0;
        }
        return real->result->set_number(call, i, number);
    };
    return result;
}

sheaf_call_api bent_calls(sheaf_call_api api) {
    api.flags = [](sheaf_call call) -> uint32_t {
        if (bends("always_atomic", call, 0, SHEAF_OP_BULK_INSERT)) {
            return SHEAF_CALL_ATOMIC;
        }
        return defect == "never_atomic" ? 0 : real->call->flags(call);
    };
    api.session = [](sheaf_call call) {
        return bends("ignores_sessions", call, 0, SHEAF_OP_BULK_INSERT) ? 0
                                                                        : real->call->session(call);
    };
    api.finish = [](sheaf_call call) -> sheaf_status {
        return defect == "never_finishes" ? SHEAF_OK : real->call->finish(call);
    };
    return api;
}

/// A hook of this plugin's own, for the defects that need one.
void run(void* /*data*/, sheaf_call handle) {
    const sheaf::plugin::Call call(*real, handle);
    if (defect == "crashes") {
        std::raise(SIGSEGV);
    } else if (defect == "hangs") {
        std::this_thread::sleep_for(std::chrono::hours(1));
    } else if (defect == "other_data_in_tier_3" ||
               (defect == "one_group" && call.group() == "acme")) {
        call[0].set_result(std::nullopt);
    } else if (defect == "bad_lifecycle_hook") {
        call[0].set_number(1);
    } else if (defect == "read_only" && call[0].type() == sheaf::OpType::find) {
        call[0].set_result(R"({"id":)" + sheaf::quote(call[0].key()) + '}');
    }
}

sheaf_status add_own(sheaf_setup* setup, sheaf_hook_kind kind) {
    const auto name = kind == SHEAF_HOOK_EFFECT_HOOK ? to_abi("notify") : absent;
    const sheaf_hook hook{sizeof hook, kind, 0, name, run, nullptr};
    return real->setup->add_hook(setup, &hook);
}

sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance) {
    real = host;
    defect = from_abi(host->setup->name(setup));
    *instance = nullptr;
    if (defect == "good_lifecycle_hook" || defect == "bad_lifecycle_hook") {
        add_own(setup, SHEAF_HOOK_EFFECT_HOOK);
        return add_own(setup, SHEAF_HOOK_BEFORE_MUTATION);
    }
    if (defect == "crashes" || defect == "hangs" || defect == "read_only" ||
        defect == "one_group") {
        return add_own(setup, SHEAF_HOOK_FETCH_FIRST);
    }
    static const auto op = bent_inputs(*host->op);
    static const auto result = bent_results(*host->result);
    static const auto call = bent_calls(*host->call);
    static auto bent_setup = *host->setup;
    bent_setup.add_hook = [](sheaf_setup* to, const sheaf_hook* hook) {
        if (defect.starts_with("pages_") && hook->kind == SHEAF_HOOK_FETCH_MANY) {
            auto with_cursor = *hook;
            with_cursor.flags |= SHEAF_HOOK_CURSOR;
            return real->setup->add_hook(to, &with_cursor);
        }
        return defect == "other_data_in_tier_3" && hook->kind == SHEAF_HOOK_FETCH_FIRST
                   ? add_own(to, hook->kind)
                   : real->setup->add_hook(to, hook);
    };
    static auto bent = *host;
    bent.setup = &bent_setup;
    bent.call = &call;
    bent.op = &op;
    bent.result = &result;
    return sqlite().create(&bent, setup, instance);
}

void destroy(void* instance) {
    if (instance != nullptr) {
        sqlite().destroy(instance);
    }
}

}  // namespace

SHEAF_PLUGIN_EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t /*host_abi_version*/) {
    static const sheaf_plugin plugin{
        sizeof plugin, SHEAF_ABI_VERSION, "tampered", "1", sqlite().options_schema,
        create,        destroy,           nullptr};
    return &plugin;
}
