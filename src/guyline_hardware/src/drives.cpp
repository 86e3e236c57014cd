#include "drives.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

namespace guyline_hardware {
namespace {

static_assert(std::atomic<Fault>::is_always_lock_free);
// After the host has stalled, a target still moves by no more than this much time allows.
constexpr double kLongestCycle = 0.05;

bool is_finite(const Reading& reading) { return std::isfinite(reading.position + reading.velocity + reading.effort); }

}  // namespace

Drives::Drives(const Parameters& hardware, const std::vector<Parameters>& joints, std::unique_ptr<Motors> motors)
    : bus_(hardware.text("bus")),
      homing_(hardware.text("homing")),
      state_file_(hardware.text("state_file")),
      timeout_(hardware.number("timeout", 0.001, 10)),
      motors_(std::move(motors)),
      states_(joints.size()),
      readings_(joints.size()) {
  if (homing_ != "home" && homing_ != "saved") hardware.refuse("homing", "must be home or saved");
  if (joints.empty()) throw std::invalid_argument(hardware.owner + ": there are no joints");
  std::set<double> ids;
  for (const Parameters& joint : joints) {
    if (!ids.insert(joint.number("id")).second) joint.refuse("id", "is another joint's too");
    axes_.emplace_back(joint, motors_->transmission(joint));
  }
}

void Drives::start_arming() {
  if (lost_) throw std::runtime_error("a joint's position is no longer known: home the robot again");
  // Whatever has been waiting on the bus is old news.
  motors_->receive(states_);
  std::fill(states_.begin(), states_.end(), MotorState{});
  stage_ = Stage::kListening;
  unsent_for_ = 0;
  waited_ = 0;
}

bool Drives::arm(double elapsed) {
  listen(elapsed);
  bool ready = true;
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    if (states_[joint].contested) throw std::runtime_error(Fault{Cause::kSecondHost}.describe(axes_[joint].name));
    ready = ready && is_ready(joint);
  }
  waited_ += elapsed;
  if (ready && stage_ == Stage::kListening) {
    find_positions();
    for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
      Axis& axis = axes_[joint];
      axis.guard.begin(readings_[joint], states_[joint].armed ? readings_[joint].effort : axis.holding);
      const Command motor = axis.to_motor(axis.guard.target());
      motors_->arm(joint, motor.position, motor.effort);
    }
    stage_ = Stage::kArming;
  } else if (ready && stage_ == Stage::kArming) {
    stage_ = Stage::kSettling;
    waited_ = 0;
  } else if (ready && stage_ == Stage::kSettling) {
    for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
      Guard& guard = axes_[joint].guard;
      const Reading reading = readings_[joint] = axes_[joint].reading(states_[joint]);
      if (!is_finite(reading) || std::abs(reading.position - guard.target().position) > 3 * guard.tolerance()) {
        lost_ = true;
        throw std::runtime_error(axes_[joint].name + "'s encoder jumped while its drive was being armed");
      }
      guard.begin(reading, guard.target().effort);
      // From here on the time is the controller manager's, which an emulator may run slower than the wall's.
      states_[joint].effort_age = states_[joint].status_age = 0;
    }
    save();
    fault_ = Fault{};
    unsent_for_ = 0;
    stage_ = Stage::kRunning;
    return true;
  }
  send(0);
  return false;
}

std::string Drives::waiting_for() const {
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    const std::string& name = axes_[joint].name;
    const MotorState& state = states_[joint];
    if (is_ready(joint)) continue;
    if (state.status_age > timeout_) return name + "'s drive does not answer on " + bus_;
    if (is_silent(joint)) return name + "'s drive does not send both its position and its torque";
    return Fault{state.error ? Cause::kDriveError : Cause::kDisarmed, 0, state.error}.describe(name);
  }
  return "the drives did not settle";
}

void Drives::read(double elapsed) noexcept {
  listen(elapsed);
  if (!homed_) return;
  const bool running = stage_ == Stage::kRunning;
  Cause first = Cause::kNone;
  std::size_t culprit = 0;
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    const Reading reading = axes_[joint].reading(states_[joint]);
    // The last good reading stays, so that there is always a position to hold.
    if (is_finite(reading)) readings_[joint] = reading;
    Cause cause = check_motor(joint);
    if (cause != Cause::kSilent && !is_finite(reading)) cause = Cause::kBadReading;
    if (cause == Cause::kNone && running) cause = axes_[joint].guard.check(reading, std::min(elapsed, kLongestCycle));
    // A drive that has just gone silent looks stalled first.
    if (Fault{cause}.loses_position() && states_[joint].position_age > 2 * kLongestCycle) cause = Cause::kSilent;
    // An old target would throw a joint that has been moved by hand, as soon as anyone armed its drive.
    if (!states_[joint].armed) axes_[joint].guard.hold(readings_[joint].position);
    lost_ = lost_ || Fault{cause}.loses_position();
    if (first == Cause::kNone) first = cause, culprit = joint;
  }
  if (first != Cause::kNone) trip(first, culprit);
  // An inactive component is not written to, and its drives' watchdogs must still be fed.
  if (stage_ == Stage::kHolding) send(elapsed);
}

void Drives::write(const std::vector<Command>& commands, double elapsed) noexcept {
  if (stage_ != Stage::kRunning) return;
  const bool begun = std::any_of(commands.begin(), commands.end(), [](auto& c) { return !std::isnan(c.position); });
  bool repeated = true;
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    const Command& command = commands[joint];
    repeated = repeated && axes_[joint].guard.repeats(command);
    const Cause cause = begun && std::isnan(command.position) ? Cause::kNotANumber : axes_[joint].guard.check(command);
    if (cause != Cause::kNone) trip(cause, joint);
  }
  for (std::size_t joint = 0; joint < axes_.size() && stage_ == Stage::kRunning; ++joint) {
    axes_[joint].guard.follow(commands[joint], repeated, elapsed > 0 ? std::min(elapsed, kLongestCycle) : 0);
  }
  send(elapsed);
}

void Drives::hold() noexcept {
  if (stage_ == Stage::kRunning) {
    for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
      axes_[joint].guard.hold(readings_[joint].position);
      axes_[joint].holding = axes_[joint].guard.target().effort;
    }
  }
  stage_ = homed_ ? Stage::kHolding : Stage::kOff;
}

void Drives::save() const {
  if (lost_) {
    std::filesystem::remove(state_file_);
  } else if (homed_) {
    std::vector<SavedJoint> joints;
    for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
      if (!std::isfinite(states_[joint].position)) return;
      joints.push_back(axes_[joint].save(states_[joint]));
    }
    save_state(state_file_, joints);
  }
}

bool Drives::at_rest() const {
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    if (std::abs(readings_[joint].velocity) > axes_[joint].guard.tolerance()) return false;
  }
  return true;
}

std::string Drives::fault_text() const {
  const Fault fault = fault_;
  return fault.describe(axes_[fault.joint].name);
}

void Drives::listen(double elapsed) noexcept {
  for (MotorState& state : states_) {
    for (double* age : {&state.position_age, &state.effort_age, &state.status_age}) *age += elapsed > 0 ? elapsed : 0;
  }
  motors_->receive(states_);
}

bool Drives::is_silent(std::size_t joint) const {
  const MotorState& state = states_[joint];
  return std::max({state.position_age, state.effort_age, state.status_age}) > timeout_;
}

bool Drives::is_ready(std::size_t joint) const {
  const MotorState& state = states_[joint];
  if (is_silent(joint)) return false;
  if (stage_ == Stage::kListening) return true;
  return state.armed && !state.error && (stage_ == Stage::kArming || state.position_age < waited_);
}

void Drives::find_positions() {
  const std::vector<SavedJoint> saved =
      homed_ || homing_ == "home" ? std::vector<SavedJoint>{} : load_state(state_file_);
  if (!homed_ && homing_ == "saved" && saved.size() != axes_.size()) {
    throw std::runtime_error(state_file_ + " was saved for other joints");
  }
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    Axis& axis = axes_[joint];
    if (!saved.empty()) {
      axis.restore(saved[joint], states_[joint]);
    } else if (!homed_) {
      axis.home(states_[joint]);
    }
    const Reading reading = axis.reading(states_[joint]);
    if (!is_finite(reading)) throw std::runtime_error(Fault{Cause::kBadReading}.describe(axis.name));
    readings_[joint] = reading;
  }
  homed_ = true;
}

Cause Drives::check_motor(std::size_t joint) const {
  const MotorState& state = states_[joint];
  if (is_silent(joint)) return Cause::kSilent;
  if (state.error) return Cause::kDriveError;
  if (!state.armed) return Cause::kDisarmed;
  return state.contested ? Cause::kSecondHost : Cause::kNone;
}

void Drives::trip(Cause cause, std::size_t joint) noexcept {
  if (!fault()) fault_ = Fault{cause, static_cast<std::uint16_t>(joint), states_[joint].error};
  hold();
}

void Drives::send(double elapsed) noexcept {
  for (std::size_t joint = 0; joint < axes_.size(); ++joint) {
    if (!homed_ || !states_[joint].armed) continue;
    const Command motor = axes_[joint].to_motor(axes_[joint].guard.target());
    if (std::isfinite(motor.position + motor.effort)) motors_->command(joint, motor.position, motor.effort);
  }
  unsent_for_ = motors_->flush() ? 0 : unsent_for_ + elapsed;
  if (unsent_for_ > timeout_) trip(Cause::kUnsent, 0);
}

}  // namespace guyline_hardware
