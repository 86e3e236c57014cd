# Where the platform should be at header.stamp. Vectors are in the world frame and refer to the platform's origin.
std_msgs/Header header
geometry_msgs/Pose pose
geometry_msgs/Twist twist
geometry_msgs/Accel accel
# An outside load on the platform, besides its own weight and inertia.
geometry_msgs/Wrench wrench
# Newtons, one per cable in the robot file's order. Empty until the tension node has chosen them.
float64[] tensions
# The revision of the calibration that this was made for; 0 is the robot file. Others must not act on it.
uint32 calibration
