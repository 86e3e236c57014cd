"""MuJoCo plants. They share no kinematics or statics with the controllers that they test."""
