// Open devices and sockets.
#pragma once

#include <unistd.h>

#include <string>
#include <utility>

namespace guyline_hardware {

class Descriptor {
 public:
  Descriptor() = default;
  // Takes the result of the call that opened `what`, and throws if that failed.
  Descriptor(int number, const std::string& what);
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }
  int get() const { return number_; }

 private:
  int number_ = -1;
};

[[noreturn]] void throw_errno(const std::string& what);

// A bus called "unix:PATH" is an emulator's socket.
bool is_emulator(const std::string& bus);
Descriptor open_emulator(const std::string& bus);
Descriptor open_can(const std::string& interface);
Descriptor open_i2c(const std::string& device);

}  // namespace guyline_hardware
