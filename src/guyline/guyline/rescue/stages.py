"""The deployment sequence. A state is named after the last step that was completed."""

from guyline.errors import InputError, Refusal, unknown_name

STOW, PAY_OUT, ATTACH, TENSION, LIFT, CALIBRATE, OPERATE = STATES = (
    "stow",
    "pay_out",
    "attach",
    "tension",
    "lift",
    "calibrate",
    "operate",
)
LAND, DETACH = "land", "detach"
AIRBORNE = (LIFT, CALIBRATE, OPERATE)

# Per step: the states in which it may begin. A step that was stopped can be given again, or undone.
STEPS = {
    PAY_OUT: (STOW, PAY_OUT),
    ATTACH: (PAY_OUT,),
    TENSION: (ATTACH, TENSION),
    LIFT: (TENSION, LIFT),
    CALIBRATE: AIRBORNE,
    OPERATE: (CALIBRATE, OPERATE),
    LAND: (ATTACH, TENSION, *AIRBORNE),
    DETACH: (ATTACH,),
    STOW: (STOW, PAY_OUT),
}


def known_state(name: str) -> str:
    if name not in STATES:
        raise InputError(unknown_name("state", name[:40], STATES))
    return name


def require_turn(step: str, state: str) -> None:
    if step not in STEPS:
        raise InputError(unknown_name("step", step[:40], STEPS))
    if state not in STEPS[step]:
        allowed = " or ".join(name for name, states in STEPS.items() if state in states and name != state)
        raise Refusal(f"{step} is not safe in the state {state}; the next step is {allowed}")
