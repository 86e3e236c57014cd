// ODrive's CANSimple, as in firmware 0.6. On the wire, positions are in turns and torques in newton metres.
#pragma once

#include <linux/can.h>

#include "bytes.hpp"
#include "motors.hpp"

namespace guyline_hardware::odrive {

enum Message : std::uint32_t {
  kHeartbeat = 0x01,
  kSetAxisState = 0x07,
  kEncoderEstimates = 0x09,
  kSetControllerMode = 0x0B,
  kSetInputPos = 0x0C,
  kSetInputVel = 0x0D,
  kSetInputTorque = 0x0E,
  kClearErrors = 0x18,
  kTorques = 0x1C,
};
inline constexpr std::uint32_t kClosedLoop = 8, kPositionControl = 3, kPassthrough = 1;
inline constexpr int kLastNode = 62;

inline can_frame frame(int node, Message message, std::uint8_t length) {
  can_frame result{};
  result.can_id = static_cast<canid_t>(node) << 5 | message;
  result.can_dlc = length;
  return result;
}

inline can_frame clear_errors(int node) { return frame(node, kClearErrors, 1); }

inline can_frame position_mode(int node) {
  can_frame result = frame(node, kSetControllerMode, 8);
  store(result.data, kPositionControl);
  store(result.data + 4, kPassthrough);
  return result;
}

inline can_frame closed_loop(int node) {
  can_frame result = frame(node, kSetAxisState, 4);
  store(result.data, kClosedLoop);
  return result;
}

// The velocity feed-forward stays zero, because the commands already lead the winch by its lag.
inline can_frame input_position(int node, double angle, double torque) {
  can_frame result = frame(node, kSetInputPos, 8);
  store(result.data, static_cast<float>(angle / kTurn));
  store(result.data + 6, saturated<std::int16_t>(1000 * torque));
  return result;
}

// Past `kLastNode` for a frame that is extended, a remote request or an error, since those set the high bits.
inline canid_t node_of(const can_frame& frame) { return frame.can_id >> 5; }

inline void decode(const can_frame& frame, MotorState& state) {
  const canid_t message = frame.can_id & 0x1F;
  if (message == kHeartbeat && frame.can_dlc >= 5) {
    state.error = load<std::uint32_t>(frame.data);
    state.armed = frame.data[4] == kClosedLoop;
    state.status_age = 0;
  } else if (message == kEncoderEstimates && frame.can_dlc == 8) {
    state.position = kTurn * load<float>(frame.data);
    state.velocity = kTurn * load<float>(frame.data + 4);
    state.position_age = 0;
  } else if (message == kTorques && frame.can_dlc == 8) {
    state.effort = load<float>(frame.data + 4);
    state.effort_age = 0;
  } else if (message == kSetInputPos || message == kSetInputVel || message == kSetInputTorque) {
    // A CAN socket does not hear its own frames.
    state.contested = true;
  }
}

}  // namespace guyline_hardware::odrive
