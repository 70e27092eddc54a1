"""All that surrounds the ECU: the car, its sensors, its driver, people, and faults.

The ECU meets it through bus frames only, and never sees its true state.
"""
