# Geometry that takes the place of the robot file's. The highest revision is the one in force.
uint32 revision
# False for a first guess, or once an anchor has moved: samples taken before it no longer count.
bool valid
# One per cable, in the robot file's order, in the world frame.
geometry_msgs/Point[] anchors
# One per winch: the metres paid out when its drive reads zero.
float64[] offsets
