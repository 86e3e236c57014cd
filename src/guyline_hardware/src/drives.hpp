// All of a robot's motors as one machine: they are armed together, and a fault in any holds every one where it is.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "axis.hpp"

namespace guyline_hardware {

// `read`, `write` and `hold` neither block, allocate nor throw. `fault` and `fault_text` are safe on any thread.
// Nothing here ever disarms a motor, because that would drop its load.
class Drives {
 public:
  Drives(const Parameters& hardware, const std::vector<Parameters>& joints, std::unique_ptr<Motors> motors);

  void connect() { motors_->connect(bus_); }
  const std::string& bus() const { return bus_; }

  // Call `start_arming`, and then `arm` every few milliseconds until it returns true. It throws to refuse.
  void start_arming();
  bool arm(double elapsed);
  // What `arm` is still waiting for.
  std::string waiting_for() const;

  void read(double elapsed) noexcept;
  // A command counts only if every joint's passes.
  void write(const std::vector<Command>& commands, double elapsed) noexcept;
  void hold() noexcept;
  // Remember the homing, or remove the memory of one that can no longer be trusted.
  void save() const;

  const std::vector<Reading>& readings() const { return readings_; }
  bool at_rest() const;
  bool busy() const { return motors_->busy(); }
  Fault fault() const { return fault_; }
  std::string fault_text() const;

 private:
  enum class Stage { kOff, kListening, kArming, kSettling, kRunning, kHolding };

  void listen(double elapsed) noexcept;
  bool is_silent(std::size_t joint) const;
  bool is_ready(std::size_t joint) const;
  void find_positions();
  Cause check_motor(std::size_t joint) const;
  void trip(Cause cause, std::size_t joint) noexcept;
  void send(double elapsed) noexcept;

  std::string bus_, homing_, state_file_;
  double timeout_, unsent_for_ = 0, waited_ = 0;
  std::unique_ptr<Motors> motors_;
  std::vector<Axis> axes_;
  std::vector<MotorState> states_;
  std::vector<Reading> readings_;
  Stage stage_ = Stage::kOff;
  bool homed_ = false, lost_ = false;
  std::atomic<Fault> fault_{};
};

}  // namespace guyline_hardware
