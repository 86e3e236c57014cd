# The supervisor's verdict. The robot moves only while this says READY and keeps coming.
string STARTING="starting"
string READY="ready"
# The operator's emergency stop. This and FAULT last until a reset.
string STOPPED="stopped"
string FAULT="fault"
string RESETTING="resetting"

string state
string reason
