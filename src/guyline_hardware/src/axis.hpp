// One joint with its motor: the transmission, which way the motor turns, and where its encoder's zero is.
#pragma once

#include <memory>
#include <string>

#include "guard.hpp"
#include "motors.hpp"
#include "saved_state.hpp"

namespace guyline_hardware {

class Axis {
 public:
  Axis(const Parameters& joint, std::unique_ptr<Transmission> transmission);

  // Take the joint to be at its known starting position.
  void home(const MotorState& motor);
  // Throws unless the encoder bears out that nothing has moved or been restarted since the save.
  void restore(const SavedJoint& saved, const MotorState& motor);
  SavedJoint save(const MotorState& motor) const;

  Reading reading(const MotorState& motor) const;
  // In the motor's coordinates.
  Command to_motor(const Command& command) const;

  const std::string name;
  Guard guard;
  // The effort that will hold the joint once its brake opens, which an idle motor cannot measure.
  double holding;

 private:
  std::unique_ptr<Transmission> transmission_;
  double direction_, start_, zero_ = NAN;
  std::string setup_;
};

}  // namespace guyline_hardware
