// The <param> tags of a ros2_control block. Whatever is missing or wrong throws, and nothing has a default.
#pragma once

#include <charconv>
#include <cmath>
#include <stdexcept>
#include <string>
#include <unordered_map>

namespace guyline_hardware {

struct Parameters {
  std::string owner;
  std::unordered_map<std::string, std::string> values;

  bool has(const std::string& key) const { return values.count(key) && !values.at(key).empty(); }

  const std::string& text(const std::string& key) const {
    if (!has(key)) refuse(key, "is missing");
    return values.at(key);
  }

  double number(const std::string& key, double least = -1e12, double most = 1e12) const {
    const std::string& given = text(key);
    double value = NAN;
    // Unlike strtod, this does not depend on the locale's decimal mark.
    const auto result = std::from_chars(given.data(), given.data() + given.size(), value);
    if (result.ptr != given.data() + given.size() || !(least <= value && value <= most)) {
      refuse(key, "cannot be '" + given + "'");
    }
    return value;
  }

  double positive(const std::string& key) const { return number(key, 1e-12); }

  int whole(const std::string& key, int least, int most) const {
    const double value = number(key, least, most);
    if (value != std::floor(value)) refuse(key, "must be a whole number");
    return static_cast<int>(value);
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const {
    throw std::invalid_argument(owner + ": the parameter '" + key + "' " + cause);
  }
};

}  // namespace guyline_hardware
