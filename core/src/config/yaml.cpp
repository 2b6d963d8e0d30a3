// Built on yaml-cpp's events rather than its nodes, which take repeated keys, know no merge keys,
// and cannot say how large their aliases make them.
#include "config/yaml.hpp"

#include "text/utf8.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

namespace sheaf::detail {
namespace {

using Kind = Node::Kind;

/// What a node counts for, beside its text.
constexpr std::size_t node_bytes = 16;
constexpr std::string_view core_tag = "tag:yaml.org,2002:";
constexpr std::string_view no_break_space = "\xC2\xA0";
/// yaml-cpp lets the end of the text close a quote. This last line, which no UTF-8 text can hold,
/// is a comment unless that happens.
constexpr std::string_view end_mark = "#\xFF";

/// The text, by lines from 1.
class Lines {
public:
    explicit Lines(std::string_view text) {
        for (auto end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
            lines_.push_back(text.substr(0, end));
            text.remove_prefix(end + 1);
        }
    }

    [[nodiscard]] int of(const YAML::Mark& mark) const {
        return std::max(1, std::min(mark.line + 1, static_cast<int>(lines_.size())));
    }

    [[nodiscard]] std::string_view operator[](int line) const {
        return lines_.empty() ? "" : lines_[static_cast<std::size_t>(line - 1)];
    }

    /// What is wrong with a line's indentation, or null.
    [[nodiscard]] const char* bad_indentation(int line) const {
        auto text = (*this)[line];
        text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
        if (text.starts_with(no_break_space)) {
            return "this line is indented with a no-break space; use plain spaces";
        }
        return text.starts_with('\t') ? "this line is indented with a tab; YAML needs spaces"
                                      : nullptr;
    }

private:
    std::vector<std::string_view> lines_;
};

class Builder final : public YAML::EventHandler {
public:
    Builder(const Lines& lines, std::string_view file, std::size_t budget, Variables& variables)
        : lines_(lines), file_(file), budget_(budget), variables_(variables) {}

    Node::Entry take_root() { return std::exchange(root_, {"", 1, std::make_shared<Node>()}); }

    void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        spend(node_bytes, lines_.of(mark));
        add({std::make_shared<Node>(), node_bytes, 0}, lines_.of(mark), anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            refuse(lines_.of(mark), "an alias cannot stand inside the value that it names");
        }
        spend(found->second.bytes, lines_.of(mark));
        add(found->second, lines_.of(mark), YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        const auto line = lines_.of(mark);
        check_tag(tag, line, {"str", "int", "float", "bool"});
        auto node = std::make_shared<Node>();
        node->kind = Kind::scalar;
        node->quoted = tag == "!" || tag.ends_with(":str");
        node->text = value;
        check_scalar(*node, line);
        if (!wants_key()) {
            expand(*node, line);
        }
        node->may_be_literal = !node->quoted || !node->variables.empty();
        const auto bytes = node_bytes + node->text.size();
        spend(bytes, line);
        add({std::move(node), bytes, 0}, line, anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value style) override {
        check_tag(tag, lines_.of(mark), {"seq"});
        open(Kind::list, lines_.of(mark), anchor, style);
    }
    void OnSequenceEnd() override { close(); }

    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value style) override {
        check_tag(tag, lines_.of(mark), {"map"});
        open(Kind::map, lines_.of(mark), anchor, style);
    }
    void OnMapEnd() override { close(); }

private:
    /// A finished node, and its size and depth with every alias written out.
    struct Value {
        std::shared_ptr<const Node> node;
        std::size_t bytes;
        std::size_t depth;
    };

    /// A list or map that has not ended yet.
    struct Open {
        std::shared_ptr<Node> node;
        int line;
        YAML::anchor_t anchor;
        bool flow;
        std::size_t budget_before;
        std::size_t depth = 1;
        /// The member whose value comes next.
        std::optional<Node::Entry> member{};
        bool member_merges = false;
        std::map<std::string, int> key_lines{};
        std::vector<std::shared_ptr<const Node>> merged{};
    };

    [[noreturn]] void refuse(int line, std::string_view message) const {
        throw config_error(file_, line, message);
    }

    [[nodiscard]] bool wants_key() const {
        return !open_.empty() && open_.back().node->kind == Kind::map && !open_.back().member;
    }

    void spend(std::size_t bytes, int line) {
        if (bytes > budget_) {
            refuse(line, "the configuration is too large once its aliases are expanded");
        }
        budget_ -= bytes;
    }

    void check_depth(std::size_t depth, int line) const {
        if (open_.size() + depth > max_config_depth) {
            refuse(line, "this is nested more than " + std::to_string(max_config_depth) + " deep");
        }
    }

    void check_tag(std::string_view tag, int line,
                   std::initializer_list<std::string_view> names) const {
        const bool known = tag.starts_with(core_tag) &&
                           std::ranges::find(names, tag.substr(core_tag.size())) != names.end();
        if (!known && !tag.empty() && tag != "?" && tag != "!") {
            refuse(line, "this YAML tag is not supported; put text that starts with ! in quotes");
        }
    }

    void check_scalar(const Node& node, int line) const {
        if (node.quoted && node.text.find(end_mark) != std::string::npos) {
            refuse(line, "the quote that opens on this line is never closed");
        }
        if (!is_utf8(node.text)) {
            refuse(line, "an escape here gives no valid UTF-8; write the character itself");
        }
        if (!node.quoted &&
            (node.text.starts_with("\xE2\x80\x9C") || node.text.starts_with("\xE2\x80\x98"))) {
            refuse(line, "this text starts with a typographic quote; use a plain \" or '");
        }
    }

    void expand(Node& node, int line) {
        try {
            auto expanded = variables_.expand(node.text, budget_);
            node.text = std::move(expanded.text);
            node.variables = std::move(expanded.names);
        } catch (const Error& error) {
            refuse(line, error.what());
        }
    }

    void open(Kind kind, int line, YAML::anchor_t anchor, YAML::EmitterStyle::value style) {
        check_depth(1, line);
        const bool flow = style != YAML::EmitterStyle::Block;
        open_.push_back({std::make_shared<Node>(), line, anchor, flow, budget_});
        open_.back().node->kind = kind;
        spend(node_bytes, line);
    }

    void close() {
        auto done = std::move(open_.back());
        open_.pop_back();
        for (const auto& source : done.merged) {
            for (const auto& entry : source->entries) {
                if (done.key_lines.emplace(entry.key, entry.line).second) {
                    done.node->entries.push_back(entry);
                }
            }
        }
        add({std::move(done.node), done.budget_before - budget_, done.depth}, done.line,
            done.anchor);
    }

    void add(const Value& value, int line, YAML::anchor_t anchor) {
        check_depth(value.depth, line);
        if (anchor != YAML::NullAnchor) {
            anchors_.insert_or_assign(anchor, value);
        }
        if (open_.empty()) {
            root_ = {"", line, value.node};
            return;
        }
        auto& parent = open_.back();
        parent.depth = std::max(parent.depth, value.depth + 1);
        if (parent.node->kind == Kind::list) {
            parent.node->entries.push_back({"", line, value.node});
        } else if (!parent.member) {
            add_key(parent, *value.node, line);
        } else {
            auto member = *std::exchange(parent.member, std::nullopt);
            member.value = value.node;
            if (parent.member_merges) {
                add_merge(parent, member);
            } else {
                parent.node->entries.push_back(std::move(member));
            }
        }
    }

    void add_key(Open& map, const Node& key, int line) const {
        if (const auto* fault = map.flow ? nullptr : lines_.bad_indentation(line)) {
            refuse(line, fault);
        }
        if (key.kind != Kind::scalar || !key.variables.empty()) {
            refuse(line,
                   "a key must be plain text; if null, braces or brackets are meant as "
                   "text, put that text in quotes");
        }
        map.member_merges = key.text == "<<" && !key.quoted;
        if (const auto [first, added] = map.key_lines.emplace(key.text, line); !added) {
            refuse(line, "the key " + quote(key.text) + " is repeated; it is also on line " +
                             std::to_string(first->second) +
                             (map.member_merges ? ". To merge several, write <<: [*a, *b]"
                                                : ". Remove one, or join the two"));
        }
        map.member = Node::Entry{key.text, line, nullptr};
    }

    void add_merge(Open& map, const Node::Entry& merge) const {
        const bool several = merge.value->kind == Kind::list;
        for (const auto& source : several ? merge.value->entries : std::vector{merge}) {
            if (source.value->kind != Kind::map) {
                refuse(merge.line, "<< needs a map or a list of maps, as in <<: *defaults");
            }
            map.merged.push_back(source.value);
        }
    }

    const Lines& lines_;
    std::string_view file_;
    std::size_t budget_;
    Variables& variables_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Value> anchors_;
    Node::Entry root_{"", 1, std::make_shared<Node>()};
};

/// Some of yaml-cpp's messages end in a piece of the text, which may be a secret.
std::string explain(const YAML::Exception& error, const Lines& lines) {
    const auto line = lines.of(error.mark);
    if (const auto* fault = lines.bad_indentation(line)) {
        return fault;
    }
    auto message = "invalid YAML: " + error.msg.substr(0, error.msg.find(':'));
    if (error.msg.starts_with(YAML::ErrorMsg::INVALID_ESCAPE) ||
        error.msg == YAML::ErrorMsg::INVALID_HEX) {
        message += "; put text with backslashes in single quotes";
    } else if (error.msg.ends_with("flow not found") &&
               lines[line].find("${") != std::string_view::npos) {
        message += "; inside { } or [ ], put \"${NAME}\" in quotes";
    } else if (error.msg == YAML::ErrorMsg::MAP_VALUE || error.msg == YAML::ErrorMsg::END_OF_MAP ||
               error.msg == YAML::ErrorMsg::END_OF_SEQ) {
        message += "; check the indentation, and put text that has \": \" in quotes";
    }
    return message;
}

}  // namespace

Node::Entry read_yaml(const std::string& text, std::string_view file, std::size_t max_bytes,
                      Variables& variables) {
    const Lines lines(text);
    Builder builder(lines, file, std::min(max_bytes, SIZE_MAX / node_bytes) * node_bytes,
                    variables);
    std::istringstream stream(text + std::string(end_mark) + '\n');
    try {
        YAML::Parser parser(stream);
        parser.HandleNextDocument(builder);
        auto root = builder.take_root();
        // A closing "---" makes one empty document. A stray comma makes them without end.
        if (parser.HandleNextDocument(builder)) {
            const auto second = builder.take_root();
            if (second.value->kind != Kind::null || parser) {
                throw config_error(file, second.line,
                                   "more follows the first YAML document; check the indentation, "
                                   "and remove any \"---\" between settings");
            }
        }
        return root;
    } catch (const YAML::Exception& error) {
        throw config_error(file, lines.of(error.mark), explain(error, lines));
    }
}

}  // namespace sheaf::detail
