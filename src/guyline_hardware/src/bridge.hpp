// Carries a steady motion across commands that come late. Stopping dead for one cycle would jolt a stiff cable slack.
#pragma once

#include <algorithm>
#include <cmath>

namespace guyline_hardware {

class Bridge {
 public:
  // How far beyond `position` to aim. `repeated` says that no joint's command has changed since the last cycle.
  double overrun(double position, bool repeated, double elapsed, double top_speed) {
    if (!repeated) {
      // Only what two steps agree on is motion; a single step is just a step.
      const double step = std::isnan(last_position_) ? 0 : (position - last_position_) / (1 + missed_);
      pace_ = std::clamp(step, std::min(last_step_, 0.0), std::max(last_step_, 0.0));
      last_position_ = position;
      last_step_ = step;
      overrun_ = missed_ = waited_ = 0;
      return 0;
    }
    missed_ += 1;
    waited_ += elapsed;
    if (waited_ <= kLongestWait) return overrun_ += std::clamp(pace_, -top_speed * elapsed, top_speed * elapsed);
    // The commands have really stopped, so creep back to the last.
    const double most = kReturnShare * top_speed * elapsed;
    return overrun_ -= std::clamp(overrun_, -most, most);
  }

 private:
  static constexpr double kLongestWait = 0.022;  // seconds
  static constexpr double kReturnShare = 0.05;
  double last_position_ = NAN, last_step_ = 0, pace_ = 0, overrun_ = 0, missed_ = 0, waited_ = 0;
};

}  // namespace guyline_hardware
