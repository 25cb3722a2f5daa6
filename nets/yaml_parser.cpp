#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <optional>
#include <sstream>
#include <unordered_map>

#include "nets/document.h"

namespace petrisk::nets {
namespace {

// Listens to yaml-cpp's events, because its own tree accepts duplicate keys.
class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(std::string file) : file_(std::move(file)) { root_.where = {file_, 1}; }

  Node take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (root_.kind != Node::Kind::Empty) {
      throw InputError(at(mark), "a second YAML document starts here; a file holds one model");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({.where = at(mark)}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) throw InputError(at(mark), "an alias refers to itself");
    add(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    refuse_tag(mark, tag);
    add({.kind = Node::Kind::Text, .text = value, .where = at(mark)}, anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::List, mark, tag, anchor);
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::Map, mark, tag, anchor);
  }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    std::optional<Node> key;
    std::unordered_map<std::string, int> key_lines;
  };

  [[nodiscard]] Location at(const YAML::Mark& mark) const { return {file_, mark.line + 1}; }

  void refuse_tag(const YAML::Mark& mark, const std::string& tag) const {
    if (tag == "?" || tag == "!") return;
    throw InputError(at(mark),
                     "YAML reads a leading '!' as a tag; quote the expression or write "
                     "'not'");
  }

  void open(Node::Kind kind, const YAML::Mark& mark, const std::string& tag,
            YAML::anchor_t anchor) {
    refuse_tag(mark, tag);
    open_.push_back({.node = {.kind = kind, .where = at(mark)}, .anchor = anchor});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    add(std::move(done.node), done.anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) anchors_[anchor] = node;
    if (open_.empty()) {
      if (node.kind != Node::Kind::Empty) root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (parent.node.is_list()) {
      parent.node.children.push_back(std::move(node));
    } else if (!parent.key) {
      if (!node.is_text()) node.fail("a key must be a name");
      const auto [earlier, is_new] = parent.key_lines.emplace(node.text, node.where.line);
      if (!is_new) {
        node.fail(fmt::format("duplicate key '{}', first given on line {}; remove or rename one",
                              node.text, earlier->second));
      }
      parent.key = std::move(node);
    } else {
      node.key = parent.key->text;
      node.where = parent.key->where;
      if (node.is_list()) {
        for (Node& item : node.children) item.key = node.key;
      }
      parent.node.children.push_back(std::move(node));
      parent.key.reset();
    }
  }

  std::string file_;
  Node root_;
  std::vector<Open> open_;
  std::unordered_map<YAML::anchor_t, Node> anchors_;
};

}  // namespace

Node parse_document(const std::string& text, const std::string& file) {
  std::istringstream stream(text);
  TreeBuilder builder(file);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    throw InputError({file, error.mark.line + 1}, "this is not valid YAML: " + error.msg);
  }
  return builder.take();
}

}  // namespace petrisk::nets
