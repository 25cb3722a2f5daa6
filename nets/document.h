#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "nets/error.h"
#include "nets/expression.h"

namespace petrisk::nets {

/// A YAML file as a plain tree that keeps order and lines. Copies are independent, so a study can
/// change one for each of its points. Every accessor throws InputError with the node's line.
struct Node {
  enum class Kind : uint8_t { Empty, Text, List, Map };

  Kind kind = Kind::Empty;
  std::string key;  ///< Its key in the parent map; list items take their list's.
  std::string text;
  std::vector<Node> children;
  Location where;

  [[nodiscard]] bool is_text() const { return kind == Kind::Text; }
  [[nodiscard]] bool is_list() const { return kind == Kind::List; }
  [[nodiscard]] bool is_map() const { return kind == Kind::Map; }

  [[nodiscard]] const Node* find(std::string_view wanted) const;
  [[nodiscard]] const Node& at(std::string_view wanted) const;

  /// An empty node counts as an empty map or list.
  [[nodiscard]] const std::vector<Node>& as_map() const;
  [[nodiscard]] const std::vector<Node>& as_list() const;
  [[nodiscard]] const std::string& as_text() const;
  [[nodiscard]] bool as_bool() const;
  [[nodiscard]] Expr as_expression() const;
  /// The index of this node's text among `choices`, in any case.
  [[nodiscard]] size_t as_choice(const std::vector<std::string>& choices) const;

  /// Refuses any other key, with a suggestion.
  void allow_keys(const std::vector<std::string>& keys) const;

  [[noreturn]] void fail(const std::string& message) const;
};

/// `text` is UTF-8; `file` only labels errors.
Node parse_document(const std::string& text, const std::string& file);

/// A file's contents as UTF-8.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace petrisk::nets
