#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "pdd/error.hpp"
#include "pdd/shape.hpp"

namespace pdd::detail {

/// A view of words, a number or a shape. Messages are joined from these in one function, because there are
/// hundreds, and a copy of that code for each is slow to compile.
class MessagePart {
 public:
  MessagePart(const char* words);
  MessagePart(const std::string& words);
  MessagePart(std::string_view words);
  MessagePart(const Shape& shape);
  /// It takes the shortest form that reads back as the same number.
  MessagePart(double number);
  template <std::integral Integer>
  MessagePart(Integer number)
      : kind_(std::is_signed_v<Integer> ? Kind::integer : Kind::natural),
        whole_(static_cast<Index>(number)) {}

  void append_to(std::string& words) const;

 private:
  enum class Kind : std::uint8_t { words, shape, real, integer, natural };

  Kind kind_;
  union {  // std::variant is slow to compile
    std::string_view words_;
    const Shape* shape_;
    double real_;
    Index whole_;
  };
};

std::string text(MessagePart part);
std::string joined_parts(std::initializer_list<MessagePart> parts);
[[noreturn]] void throw_usage_error(std::initializer_list<MessagePart> parts);

template <class... Parts>
std::string message(const Parts&... parts) {
  return joined_parts({MessagePart(parts)...});
}

template <class... Parts>
[[noreturn]] void misuse(const Parts&... parts) {
  throw_usage_error({MessagePart(parts)...});
}

std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");

/// " Did you mean 'x'?" for the known name nearest to `name`, or nothing if none is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& known);

}  // namespace pdd::detail
