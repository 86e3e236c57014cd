// Between a motor's own coordinate and its joint's position.
#pragma once

#include <cmath>

#include "parameters.hpp"

namespace guyline_hardware {

inline constexpr double kTurn = 6.283185307179586;

class Transmission {
 public:
  virtual ~Transmission() = default;
  virtual double position(double motor) const = 0;
  // Joint travel per motor travel, which is also motor effort per joint effort.
  virtual double rate(double motor) const = 0;
  // NaN for a position that the joint cannot reach.
  virtual double motor(double position) const = 0;
};

// The twin of guyline.cable.drum.Drum. The motor's coordinate is its angle in radians.
class Drum final : public Transmission {
 public:
  explicit Drum(const Parameters& joint)
      : radius_(joint.positive("radius")),
        gear_ratio_(joint.positive("gear_ratio")),
        reeving_(joint.whole("reeving", 1, 64)),
        buildup_(joint.number("buildup", 0, radius_)),
        turns_per_layer_(joint.has("turns_per_layer") ? joint.positive("turns_per_layer") : 0),
        turns_gone_(joint.has("outer_turns") ? turns_per_layer_ - joint.number("outer_turns", 0, turns_per_layer_)
                                             : 0) {}

  double position(double angle) const override {
    const double turns = angle / (kTurn * gear_ratio_), gone = layers(angle);
    const double layer_turns = turns_per_layer_ > 0
                                   ? gone * (turns + turns_gone_) - turns_per_layer_ * gone * (gone + 1) / 2
                                   : turns * turns / 2;
    return kTurn * (radius_ * turns - buildup_ * layer_turns) / reeving_;
  }

  double rate(double angle) const override { return (radius_ - buildup_ * layers(angle)) / (gear_ratio_ * reeving_); }

  double motor(double length) const override {
    // Newton's method: length is concave in the angle, so it cannot overshoot into an empty drum.
    double angle = 0;
    for (int step = 0; step < 100 && rate(angle) > 0; ++step) {
      const double misfit = length - position(angle);
      angle += misfit / rate(angle);
      if (std::abs(misfit) < 1e-10) return angle;
    }
    return NAN;
  }

 private:
  double layers(double angle) const {
    const double turns = angle / (kTurn * gear_ratio_);
    return turns_per_layer_ > 0 ? std::floor((turns + turns_gone_) / turns_per_layer_) : turns;
  }

  double radius_, gear_ratio_, reeving_, buildup_, turns_per_layer_, turns_gone_;
};

// A screw that turns a joint through a lever. The motor's coordinate is the screw's travel in metres.
class BallScrew final : public Transmission {
 public:
  explicit BallScrew(const Parameters& joint) : arm_(joint.positive("arm")) {}

  double position(double travel) const override { return std::asin(travel / arm_); }
  double rate(double travel) const override { return 1 / std::sqrt(arm_ * arm_ - travel * travel); }
  double motor(double angle) const override { return std::abs(angle) < kTurn / 4 ? arm_ * std::sin(angle) : NAN; }

 private:
  double arm_;
};

}  // namespace guyline_hardware
