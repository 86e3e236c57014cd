# The nine-cable vehicle simulator of R. L. Williams II, "Cable-Suspended Vehicle Simulation System Concept",
# ASME DETC2007-34595. The geometry, mass and demonstration are the paper's. The inertia, shape, tension limits,
# cable stiffness, winches and drives are assumed.
format: 1
name: vehicle_sim
motion: spatial
platform:
  mass: 100.0
  home: [0, 0, 1.5, 0, 0, 0]
  inertia: [4.5, 4.5, 8.33]
  shape: {cylinder: {radius: 0.58, height: 0.05}}
floor: 0
cables:
  # Six from the ceiling, then three from the floor.
  - {name: c1, anchor: [0, 2.309401077, 3], attachment: [0.5, 0.288675135, 0],
     <<: &rope {tension: [10, 3000], stiffness: 300000, lead: 1.0}}
  - {name: c2, anchor: [0, 2.309401077, 3], attachment: [-0.5, 0.288675135, 0], <<: *rope}
  - {name: c3, anchor: [-2, -1.154700538, 3], attachment: [-0.5, 0.288675135, 0], <<: *rope}
  - {name: c4, anchor: [-2, -1.154700538, 3], attachment: [0, -0.577350269, 0], <<: *rope}
  - {name: c5, anchor: [2, -1.154700538, 3], attachment: [0, -0.577350269, 0], <<: *rope}
  - {name: c6, anchor: [2, -1.154700538, 3], attachment: [0.5, 0.288675135, 0], <<: *rope}
  - {name: c7, anchor: [0, 0.577350269, 0], attachment: [0, 0, -0.2], <<: *rope}
  - {name: c8, anchor: [-0.5, -0.288675135, 0], attachment: [0, 0, -0.2], <<: *rope}
  - {name: c9, anchor: [0.5, -0.288675135, 0], attachment: [0, 0, -0.2], <<: *rope}
winches:
  - {name: c1, <<: &winch {speed: 3.0, lag: 0.02, drum: {radius: 0.05, gear_ratio: 8}}}
  - {name: c2, <<: *winch}
  - {name: c3, <<: *winch}
  - {name: c4, <<: *winch}
  - {name: c5, <<: *winch}
  - {name: c6, <<: *winch}
  - {name: c7, <<: *winch}
  - {name: c8, <<: *winch}
  - {name: c9, <<: *winch}
drives:
  # Assumed. Put your own machine's here before you drive it.
  bus: can0
  joints:
    winch_c1: {id: 1, direction: 1}
    winch_c2: {id: 2, direction: 1}
    winch_c3: {id: 3, direction: 1}
    winch_c4: {id: 4, direction: 1}
    winch_c5: {id: 5, direction: 1}
    winch_c6: {id: 6, direction: 1}
    winch_c7: {id: 7, direction: 1}
    winch_c8: {id: 8, direction: 1}
    winch_c9: {id: 9, direction: 1}
control:
  # Sharp cues need more than the default: a tension follows its plan a little late.
  tension_margin: 200
demo:
  # z = 1.5 + sin t and yaw = 30° sin 2t, for two rounds.
  amplitude: [0, 0, 1, 0, 0, 0.523598776]
  frequency: [0, 0, 1, 0, 0, 2]
  duration: 12.566370614
# Rides and piloting. The paper names these two modes and leaves them open, so all but the first ride is assumed.
cockpit:
  travel: [0.45, 0.45, 0.6, 0.3, 0.3, 0.3]   # either way from home, when piloted
  acceleration: [4, 4, 6, 3, 3, 3]
  washout: {gain: 0.4, frequency: 2.0, tilt_frequency: 4.0, tilt_rate: 0.1}
  rides:
    - {name: paper, amplitude: [0, 0, 1, 0, 0, 0.523598776], frequency: [0, 0, 1, 0, 0, 2], duration: 12.566370614}
    - {name: boat, amplitude: [0.15, 0.2, 0.35, 0.15, 0.1, 0.08], frequency: [0.7, 0.9, 1.3, 1.1, 1.3, 0.5], duration: 30}
    # 1.15 g downwards at each crest, which only the floor's cables can give.
    - {name: drop, amplitude: [0, 0, 0.314, 0, 0, 0], frequency: [0, 0, 6, 0, 0, 0], duration: 4.188790205}
  vehicles:
    - name: car
      car: {top_speed: 40, acceleration: 4, braking: 7, grip: 7, wheelbase: 2.7, steering: 0.5, bumps: 0.01, lag: 0.2}
    - name: aircraft
      aircraft: {cruise_speed: 55, acceleration: 2.5, bank: 0.8, climb: 0.3, pull: 15, lag: 0.6}
