#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/formulas/tokens.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <map>

namespace maeig
{
namespace
{
using Spellings = std::vector<std::pair<std::string_view, std::string_view>>;

/// Longer ones come first. Bars stay single, since two of them may open or close absolute values.
const Spellings symbols = {{"**", "^"},  {".^", "^"},  {".*", "*"},  {"./", "/"},  {"&&", "&"},
                           {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"~=", "!="},
                           {"≤", "<="},  {"⩽", "<="},  {"≥", ">="},  {"⩾", ">="},  {"≠", "!="},
                           {"∧", "&"},   {"∨", "or"},  {"¬", "!"},   {"~", "!"},   {"÷", "/"},
                           {"⋅", "*"},   {"√", "√"}};

const Spellings superscripts = {{"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"},
                                {"⁴", "4"}, {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"},
                                {"⁸", "8"}, {"⁹", "9"}, {"⁻", "-"}};

const std::map<std::string_view, std::string_view> other_names = {
    {"_pi", "pi"},          {"m_pi", "pi"},       {"_e", "e"},
    {"ln", "log"},          {"fabs", "abs"},      {"absolute", "abs"},
    {"maximum", "max"},     {"minimum", "min"},   {"clamp", "clip"},
    {"length", "norm"},     {"power", "pow"},     {"where", "if"},
    {"ceiling", "ceil"},    {"sgn", "sign"},      {"arcsin", "asin"},
    {"arccos", "acos"},     {"arctan", "atan"},   {"arctan2", "atan2"},
    {"arcsinh", "asinh"},   {"arccosh", "acosh"}, {"arctanh", "atanh"},
    {"u_x", "ux"},          {"u_y", "uy"},        {"u_z", "uz"},
    {"amax", "max"},        {"amin", "min"},      {"float64", "float"},
    {"float32", "float"},   {"int64", "float"},   {"integer", "float"},
    {"logical_and", "all"}, {"logical_or", "any"}};

bool is_digit(const char c)
{
  return c >= '0' && c <= '9';
}

bool is_letter(const char c)
{
  return (c >= 'a' && c <= 'z') || c == '_';
}

class Scanner
{
public:
  explicit Scanner(const std::string &text) : text(text)
  {
    while ((start = at = text.find_first_not_of(" \t\r\n", at)) != std::string::npos)
      if (is_digit(text[at]) || (text[at] == '.' && is_digit(text[at + 1])))
        read_number();
      else if (is_letter(text[at]))
        read_name();
      else if (!read_superscript())
        read_symbol();
    start = at = text.size();
    add(Token::Kind::end, "");
  }

  std::vector<Token> tokens;

private:
  void add(const Token::Kind kind, const std::string_view word, const double number = 0)
  {
    tokens.push_back({kind, std::string(word), number, start, at});
  }

  bool skip(const std::string_view word)
  {
    const bool is_there = text.compare(at, word.size(), word) == 0;
    at += is_there ? word.size() : 0;
    return is_there;
  }

  std::string_view skip_one_of(const Spellings &spellings)
  {
    for (const auto &[spelling, meaning] : spellings)
      if (skip(spelling))
        return meaning;
    return {};
  }

  void read_number()
  {
    double number = 0;
    at = std::from_chars(&text[at], text.data() + text.size(), number).ptr - text.data();
    std::string digits = text.substr(start, at - start);
    // Mathematica's exponent.
    if (skip("*^")) {
      const std::size_t first = at;
      at = std::min(text.find_first_not_of("0123456789", at + (text[at] == '-' ? 1 : 0)),
                    text.size());
      digits += "e" + text.substr(first, at - first);
    }
    const auto [end, error] = std::from_chars(digits.data(), &digits[digits.size()], number);
    if (error == std::errc() && end != &digits[digits.size()])
      throw InputError("*^ needs a whole number after it, as in 2.5*^-1.");
    if (error != std::errc())
      throw InputError(format("%s is beyond double precision. Choose other units.", digits));
    if (text[at] == 'e' && !is_letter(text[at + 1]) && text[at + 1] != '^' &&
        text.compare(at + 1, 2, "**") != 0)
      throw InputError(format("'%1%e' may lack its exponent, as in %1%e-3, or mean %1%*e. Write "
                              "one of these.",
                              digits));
    add(Token::Kind::number, digits, number);
  }

  void read_name()
  {
    for (const char *prefix :
         {"np.", "numpy.", "math.", "sp.", "sympy.", "scipy.", "linalg.", "std::", "numbers::"})
      skip(prefix);
    const std::size_t first = at;
    while (is_letter(text[at]) || is_digit(text[at]))
      ++at;
    // Without the name of a library, it is muparser's.
    const std::string word = text.substr(first, at - first);
    const std::string name = word == "rint" && first > start ? "nearbyint" : word;
    if (const auto other = other_names.find(name); other != other_names.end())
      add(Token::Kind::name, other->second);
    else if ((name == "and" || name == "or") && follows_no_operand())
      add(Token::Kind::name, name == "and" ? "all" : "any");
    // As the last condition of a Piecewise. Alone it is more likely a slip than the number 1.
    else if (name == "true" && !tokens.empty() && tokens.back().is(","))
      add(Token::Kind::number, "1", 1);
    else if (name == "and" || name == "or" || name == "not" || name == "else")
      add(Token::Kind::symbol, name == "and" ? "&" : name);
    else
      add(Token::Kind::name, name);
  }

  /// Then And and Or are the functions of SymPy and Mathematica.
  bool follows_no_operand() const
  {
    return tokens.empty() || (tokens.back().kind == Token::Kind::symbol &&
                              !tokens.back().closes() && !tokens.back().is("|"));
  }

  bool read_superscript()
  {
    std::string digits;
    for (std::string_view digit; !(digit = skip_one_of(superscripts)).empty();)
      digits += digit;
    if (digits.empty())
      return false;
    double number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc() || end != digits.data() + digits.size())
      throw InputError(format("the exponent %s is no number. Write it after ^.", digits));
    add(Token::Kind::symbol, "^");
    add(Token::Kind::symbol, "(");
    add(Token::Kind::number, digits, number);
    add(Token::Kind::symbol, ")");
    return true;
  }

  void read_symbol()
  {
    if (const std::string_view symbol = skip_one_of(symbols); !symbol.empty())
      return add(Token::Kind::symbol, symbol);
    if (skip("π"))
      return add(Token::Kind::name, "pi");
    do
      ++at;
    while ((text[at] & 0xC0) == 0x80);
    const std::string symbol = text.substr(start, at - start);
    if (symbol == ";" && text.find_first_not_of(' ', at) == std::string::npos)
      return;
    if (symbol.size() > 1 ||
        std::string_view("+-*/^()[]{},?:<>=!&|").find(symbol[0]) == std::string::npos)
      throw InputError(format("'%s' has no meaning here. Use + - * / ^, parentheses, comparisons "
                              "and functions such as sqrt().",
                              symbol));
    add(Token::Kind::symbol, symbol);
  }

  const std::string &text;
  std::size_t start = 0;
  std::size_t at = 0;
};
} // namespace

bool is_a_double(const std::string_view number)
{
  constexpr std::uint64_t limit = std::uint64_t{1} << 53U;
  const std::size_t mark = std::min(number.find_first_of("eE"), number.size());
  std::string digits;
  std::copy_if(number.begin(), number.begin() + mark, std::back_inserter(digits), is_digit);
  const std::size_t last = digits.find_last_not_of('0');
  if (last == std::string::npos)
    return true;
  // The number is whole · 10^exponent.
  std::uint64_t whole = 0;
  if (std::from_chars(digits.data(), &digits[last + 1], whole).ec != std::errc())
    return false;
  const std::size_t point = std::min(number.find('.'), mark - 1);
  long exponent =
      mark < number.size() ? std::atol(std::string(number.substr(mark + 1)).c_str()) : 0;
  exponent += static_cast<long>(digits.size() - 1 - last) - static_cast<long>(mark - 1 - point);
  for (; exponent > 0 && whole < limit; --exponent)
    whole *= 5;
  for (; exponent < 0 && whole % 5 == 0; ++exponent)
    whole /= 5;
  return exponent == 0 && whole < limit;
}

std::vector<Token> tokens_of(const std::string &formula)
{
  return Scanner(formula).tokens;
}
} // namespace maeig
