#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "nets/document.h"
#include "nets/expression.h"
#include "nets/limits.h"
#include "nets/syntax.h"

namespace petrisk::nets {
namespace {

// Every later pass recurses over the tree, so its depth is bounded here.
constexpr int kDeepest = 200;
constexpr size_t kLongestQuoted = 120;

std::string shortened(std::string_view text) {
  if (text.size() <= kLongestQuoted) return std::string(text);
  size_t end = kLongestQuoted;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;  // not inside a UTF-8 character
  return std::string(text.substr(0, end)) + "...";
}

class Parser {
 public:
  Parser(std::string_view text, const Location& where) : text_(text), where_(where) {}

  Expr whole() {
    Expr expr = disjunction();
    if (!at_end()) unexpected();
    expr.where = where_;
    return expr;
  }

  Assertion assertion() {
    std::string variable = peek() == '`' ? quoted() : std::string(take_word());
    if (variable.empty() || take("==") || !take("=")) {
      fail("an assertion has the form 'variable = expression'");
    }
    return {std::move(variable), whole()};
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    std::string advice;
    for (const char* sign : {"−", "–", "×", "·", "“", "”", "‘", "’", "≤", "≥", "≠"}) {
      if (text_.find(sign) == std::string_view::npos) continue;
      advice = fmt::format("; type '{}' as plain keyboard signs", sign);
    }
    throw InputError(where_, fmt::format("in '{}': {}{}", shortened(text_), message, advice));
  }

  [[noreturn]] void unexpected() {
    if (at_end()) fail("the expression ends too early");
    if (peek() == '=') fail("write '==' to compare");
    if (peek() == ',' && at_ > 0 && syntax::is_digit(text_[at_ - 1])) {
      fail("write a decimal point, not a comma, and no separator between thousands");
    }
    if (syntax::is_digit(peek())) fail("an operator is missing, or a number has a space in it");
    fail(fmt::format("did not expect '{}'", shortened(text_.substr(at_))));
  }

  char peek() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool at_end() { return peek() == '\0' && at_ == text_.size(); }

  bool take(std::string_view sign) {
    peek();
    if (!text_.substr(at_).starts_with(sign)) return false;
    at_ += sign.size();
    return true;
  }

  std::string_view peek_word() {
    if (!syntax::starts_word(peek())) return {};
    size_t end = at_;
    while (end < text_.size() && syntax::continues_word(text_[end])) ++end;
    return text_.substr(at_, end - at_);
  }

  std::string_view take_word() {
    const std::string_view word = peek_word();
    at_ += word.size();
    return word;
  }

  bool take_operator(std::string_view word, std::string_view sign) {
    return peek_word() == word ? take(word) : take(sign);
  }

  void deepen() {
    if (++depth_ > kDeepest) fail(fmt::format("nested more than {} deep; split it", kDeepest));
  }

  Expr nested(Expr (Parser::*rule)()) {
    deepen();
    Expr expr = (this->*rule)();
    --depth_;
    return expr;
  }

  template <typename... Operands>
  static Expr make(Op op, Operands&&... operands) {
    Expr expr{.op = op};
    (expr.operands.push_back(std::forward<Operands>(operands)), ...);
    return expr;
  }

  static Expr unless_single(Expr list) {
    return list.operands.size() == 1 ? std::move(list.operands[0]) : std::move(list);
  }

  Expr disjunction() {
    Expr list = make(Op::Or, conjunction());
    while (take_operator("or", "||")) list.operands.push_back(conjunction());
    return unless_single(std::move(list));
  }

  Expr conjunction() {
    Expr list = make(Op::And, negation());
    while (take_operator("and", "&&")) list.operands.push_back(negation());
    return unless_single(std::move(list));
  }

  Expr negation() {
    return take_operator("not", "!") ? make(Op::Not, nested(&Parser::negation)) : comparison();
  }

  Expr comparison() {
    Expr left = sum();
    for (const auto& [sign, op] : syntax::kComparisons) {
      if (!take(sign)) continue;
      Expr expr = make(op, std::move(left), sum());
      if (peek() == '<' || peek() == '>') fail("write 'a < b and b < c' in place of 'a < b < c'");
      return expr;
    }
    return left;
  }

  Expr sum() {
    Expr list = make(Op::Add, product());
    for (;;) {
      if (take("+")) {
        list.operands.push_back(product());
      } else if (take("-")) {
        list.operands.push_back(make(Op::Negate, product()));
      } else {
        return unless_single(std::move(list));
      }
    }
  }

  Expr product() {
    const int depth = depth_;
    Expr left = sign();
    while (peek() == '*' || peek() == '/') {
      const Op op = text_[at_++] == '*' ? Op::Multiply : Op::Divide;
      deepen();
      left = make(op, std::move(left), sign());
    }
    depth_ = depth;
    return left;
  }

  Expr sign() {
    if (take("-")) return make(Op::Negate, nested(&Parser::sign));
    if (take("+")) return nested(&Parser::sign);
    Expr base = atom();
    if (!take("^")) return base;
    return make(Op::Power, std::move(base), nested(&Parser::sign));
  }

  Expr atom() {
    if (++terms_ > limits::kExpressionTerms) {
      fail(fmt::format("it passes the limit of {} terms", limits::kExpressionTerms));
    }
    if (take("(")) {
      Expr inner = nested(&Parser::disjunction);
      close();
      return inner;
    }
    if (peek() == '`') return name(quoted());
    if (syntax::is_digit(peek()) || peek() == '.') return quantity();
    const std::string_view word = peek_word();
    if (word.empty() || word == "and" || word == "or") unexpected();
    if (word == "not") fail("put 'not ...' in parentheses here");
    take(word);
    if (take("(")) return call(word);
    if (word == "time") return {.op = Op::Time};
    if (word == "true" || word == "false") return number(word == "true" ? 1 : 0);
    return name(std::string(word));
  }

  void close() {
    if (take(")")) return;
    if (!at_end()) unexpected();
    fail(
        "a ')' is missing; inside braces or brackets YAML splits at commas, so quote the "
        "whole expression");
  }

  // A backtick inside the name is doubled.
  std::string quoted() {
    std::string inside;
    do {
      const size_t end = text_.find('`', ++at_);
      if (end == std::string_view::npos) fail("a name in backticks is not closed");
      inside += text_.substr(at_, end + 1 - at_);
      at_ = end + 1;
    } while (text_.substr(at_).starts_with('`'));
    inside.pop_back();
    if (inside.empty()) fail("there is no name between the backticks");
    return inside;
  }

  Expr call(std::string_view word) {
    const auto* function = std::ranges::find(syntax::kFunctions, word, &syntax::Function::name);
    if (function == syntax::kFunctions.end()) {
      std::vector<std::string> names;
      names.reserve(syntax::kFunctions.size());
      for (const auto& known : syntax::kFunctions) names.emplace_back(known.name);
      fail(fmt::format("unknown function '{}'{}", word, suggestion(word, names)));
    }
    Expr expr{.op = function->op};
    do {
      expr.operands.push_back(nested(&Parser::disjunction));
    } while (take(","));
    close();
    if (expr.operands.size() < function->least || expr.operands.size() > function->most) {
      fail(fmt::format("{} takes {}{} argument(s), not {}", word,
                       function->most == syntax::kMany ? "at least " : "", function->least,
                       expr.operands.size()));
    }
    return expr;
  }

  Expr quantity() {
    const size_t start = at_;
    double value = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::invalid_argument) {
      if (syntax::starts_word(at_ + 1 < text_.size() ? text_[at_ + 1] : '0')) {
        fail("a finite number is needed");
      }
      unexpected();
    }
    at_ = static_cast<size_t>(end - text_.data());
    value = with_unit(value);
    if (error != std::errc() || !std::isfinite(value)) fail("a number is out of range");
    return {
        .op = Op::Number, .number = value, .text = std::string(text_.substr(start, at_ - start))};
  }

  double with_unit(double value) {
    const size_t after_number = at_;
    if (take("%")) return value / 100;
    if (take("/")) {
      if (const syntax::Unit* unit = syntax::find_rate_unit(take_word()))
        return value / unit->hours;
    } else if (const std::string_view word = take_word(); !word.empty()) {
      if (const syntax::Unit* unit = syntax::find_unit(word)) {
        return value * unit->hours / unit->parts;
      }
      if (!syntax::is_keyword(word)) {
        fail(fmt::format("unknown unit '{}' (to multiply, write '*'){}", word,
                         suggestion(word, {"s", "min", "h", "hours", "days", "weeks", "months",
                                           "year", "years", "FIT"})));
      }
    }
    at_ = after_number;
    return value;
  }

  std::string_view text_;
  const Location& where_;
  size_t at_ = 0;
  size_t terms_ = 0;
  int depth_ = 0;
};

}  // namespace

Expr parse_expression(std::string_view text, const Location& where) {
  return Parser(with_plain_spaces(text), where).whole();
}

Assertion parse_assertion(std::string_view text, const Location& where) {
  return Parser(with_plain_spaces(text), where).assertion();
}

}  // namespace petrisk::nets
