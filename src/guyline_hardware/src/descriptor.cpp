#include "descriptor.hpp"

#include <fcntl.h>
#include <linux/can.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <net/if.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>
#include <stdexcept>
#include <string_view>
#include <system_error>

namespace guyline_hardware {
namespace {

constexpr std::string_view kEmulatorPrefix = "unix:";

}  // namespace

Descriptor::Descriptor(int number, const std::string& what) : number_(number) {
  if (number < 0) throw_errno("cannot open " + what);
}

void throw_errno(const std::string& what) { throw std::system_error(errno, std::generic_category(), what); }

bool is_emulator(const std::string& bus) { return bus.rfind(kEmulatorPrefix, 0) == 0; }

Descriptor open_emulator(const std::string& bus) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  const std::string path = bus.substr(kEmulatorPrefix.size());
  if (path.size() >= sizeof address.sun_path) throw std::invalid_argument(bus + ": too long for a socket's path");
  path.copy(address.sun_path, path.size());
  Descriptor socket(::socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), bus);
  if (::connect(socket.get(), reinterpret_cast<sockaddr*>(&address), sizeof address)) throw_errno("cannot open " + bus);
  return socket;
}

Descriptor open_can(const std::string& interface) {
  const std::string what = "the CAN interface " + interface;
  sockaddr_can address{};
  address.can_family = AF_CAN;
  // Index 0 would mean every interface.
  address.can_ifindex = static_cast<int>(::if_nametoindex(interface.c_str()));
  if (!address.can_ifindex) throw_errno("cannot open " + what);
  Descriptor socket(::socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW), what);
  if (::bind(socket.get(), reinterpret_cast<sockaddr*>(&address), sizeof address)) throw_errno("cannot open " + what);
  return socket;
}

Descriptor open_i2c(const std::string& device) {
  Descriptor bus(::open(device.c_str(), O_RDWR | O_CLOEXEC), "the I2C bus " + device);
  unsigned long functions = 0;
  if (::ioctl(bus.get(), I2C_FUNCS, &functions) < 0 || !(functions & I2C_FUNC_I2C)) {
    throw std::runtime_error(device + " is not an I2C adapter that does plain transfers");
  }
  if (::flock(bus.get(), LOCK_EX | LOCK_NB)) throw std::runtime_error("another program is using " + device);
  return bus;
}

}  // namespace guyline_hardware
