#include "host/core/message.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <numeric>
#include <utility>

namespace pdd::detail {
namespace {

// Levenshtein distance, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[j]));
      const std::size_t best = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

template <class Number>
void append_number(std::string& words, Number number) {
  std::array<char, 32> digits{};
  words.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
}

}  // namespace

MessagePart::MessagePart(const char* words) : kind_(Kind::words), words_(words) {}
MessagePart::MessagePart(const std::string& words) : kind_(Kind::words), words_(words) {}
MessagePart::MessagePart(std::string_view words) : kind_(Kind::words), words_(words) {}
MessagePart::MessagePart(const Shape& shape) : kind_(Kind::shape), shape_(&shape) {}
MessagePart::MessagePart(double number) : kind_(Kind::real), real_(number) {}

void MessagePart::append_to(std::string& words) const {
  switch (kind_) {
    case Kind::words: words += words_; break;
    case Kind::shape: words += to_string(*shape_); break;
    case Kind::real: append_number(words, real_); break;
    case Kind::integer: append_number(words, whole_); break;
    case Kind::natural: append_number(words, static_cast<std::uint64_t>(whole_)); break;
  }
}

std::string text(MessagePart part) { return joined_parts({part}); }

std::string joined_parts(std::initializer_list<MessagePart> parts) {
  std::string words;
  for (const MessagePart& part : parts) part.append_to(words);
  return words;
}

void throw_usage_error(std::initializer_list<MessagePart> parts) { throw UsageError(joined_parts(parts)); }

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string joined;
  for (std::size_t i = 0; i < words.size(); ++i) joined.append(i == 0 ? "" : separator).append(words[i]);
  return joined;
}

std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& other) { return edit_distance(name, other); };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  if (nearest == known.end() || distance(*nearest) > (name.size() + 1) / 3) return {};
  return message(" Did you mean '", *nearest, "'?");
}

}  // namespace pdd::detail
