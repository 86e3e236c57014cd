// Little-endian numbers, as both buses carry them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace guyline_hardware {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && std::numeric_limits<float>::is_iec559);

template <typename T>
T load(const std::uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <typename T>
void store(std::uint8_t* bytes, T value) {
  std::memcpy(bytes, &value, sizeof value);
}

// The nearest T to a finite value. One that is too large stays at the limit, and never wraps round.
template <typename T>
T saturated(double value) {
  using Limits = std::numeric_limits<T>;
  return static_cast<T>(std::clamp<double>(std::round(value), Limits::min(), Limits::max()));
}

}  // namespace guyline_hardware
