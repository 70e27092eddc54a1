"""The words in which makers name each role's signal, in English, German and French.

Patterns are matched against a name cut into lower-case words: "WhlRl_W_Meas" is "whl rl w meas".
"""

import re
from typing import NamedTuple


def words(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-zà-ÿ]+|\d+", name)).lower()


def any_of(alternatives: str) -> str:
    """Whole words or phrases."""
    return rf"\b(?:{alternatives})\b"


_NOTHING = "(?!)"


class Rule(NamedTuple):
    """A signal needs its subject and its quantity. One of the two may come from its message's
    name, and a unit that suits the role may stand for the quantity."""

    subject: str
    quantity: str
    bits: tuple[int, int]
    never: str = _NOTHING
    better: str = _NOTHING
    worse: str = _NOTHING  # unless it is also better
    usual_unit: str | None = None  # None for a role that is no quantity
    reach: tuple[float, float] = (0, 0)  # between which its largest value lies, in the usual unit


_FRONT, _REAR = "front|frnt|frt|fr|fnt|vorne?", "rear|re|rr|back|bck|hinten"
_LEFT, _RIGHT = "left|lft|le|lh|l|links", "right|rght|rgt|ri|rh|r|rechts"
_AXLE_OR_SIDE = rf"(?! (?:{_LEFT}|{_RIGHT})\b)"  # in "Fr_L", fr is the front
WHEELS = {
    wheel: any_of(rf"(?:{short}){_AXLE_OR_SIDE}|(?:{axle}) (?:{side})|(?:{side}) (?:{axle})")
    for wheel, short, axle, side in (
        ("fl", "fl|lf|lhf|flh|vl|avg", _FRONT, _LEFT),
        ("fr", "(?<!left )fr|rf|rhf|frh|vr|avd", _FRONT, _RIGHT),
        ("rl", "rl|lr|lhr|rlh|bl|hl|arg", _REAR, _LEFT),
        ("rr", "(?<!left )rr|rhr|rrh|hr|ard", _REAR, _RIGHT),
    )
}
_ANY_WHEEL = "|".join(WHEELS.values())
_PULSES = any_of("pul|pls|pulses?|rotat|ticks?|tics|edges?|encoder|teeth|tooth") + "|impuls"
_SPEED = any_of(r"speeds?|spd|vel\w*|w|wss|vit(esse)?") + "|geschw|wheelspeed"
_STEERING = any_of(r"ste|steer\w*|str|strg|stw|sas|sccm|m?eps|epas\w*|mdps|pinion|volant") + "|lenk"
_TORQUE = any_of("torque|torq|tq|trq|couple|cpl|lm") + "|moment"
_DRIVER = any_of(r"driver|drvr?|dri|user|fahrer|fa|conducteur")
_HANDS = _DRIVER + "|" + any_of("col|column|hands?|torsion|tbar") + "|lenkmoment|handmoment"
_RATE = any_of(r"rate|speed|spd|vel\w*|grad\w*|vitesse") + "|gesch|gradient"
_OTHER_SEATS = any_of(
    "psngr|pass|passenger|ast|second|third|rear|mid|rc|rl|rr|bf|beifahrer|hinten|reihe"
)
_OTHER_DOORS = any_of("hood|tgate|liftgate|tailgate|back|trunk|fuel|charge")
_NO_SWITCH = any_of(r"lamp|led|ind|warn\w*|chime|lock\w*|cal|set|fluid|mute|audio|def|diag")

# Words that mark a signal as being about another, whatever the role.
NEVER = any_of(
    r"req\w*|rq|cmd|command\w*|target|des|tar|trg|tgt|desired|soll|ziel|anf|max|mx|min|mn|limit"
    r"|offse?t|check\w*|chk\w*|cs|crc|valid\w*|qf|q bit|fault\w*|fail\w*|error|err|fehler|sign|vz"
    r"|dir|direction|trlr|trailer|reserv\w*|invert\w*|inv|complement|calib\w*"
)
PREFERRED = any_of(r"sensors?|sns|snsr|meas\w*|actl?|actual|ist|current|col|column")
SECOND_BEST = any_of(
    r"rough|est\w*|filt\w*|unknown|maybe|related|alt|hybrid|radar|cam|slow|old|raw|copy|redundant"
    r"|elect|ev|fcev|hydrogen|backup|obd|diag|\d+"
)
COMMANDS = any_of(r"req\w*|cmd|command|control|lkas?|ipas|spas")  # in a message's name

# Units that no role has. Any other that Cornu does not know may be a misspelling.
FOREIGN_UNIT = (
    r"(?i)%.*|.*per ?cent.*|°?c|deg ?c|[mk]?[vamnsw]|volts?|bar|[km]?pa|hz|kg|sec|n?m/s.*"
)

RULES = {
    **{f"pulses_{wheel}": Rule(place, _PULSES, (6, 32)) for wheel, place in WHEELS.items()},
    "pulses_axle": Rule(
        any_of(r"wheels?|whl|axle|speed|odo\w*|dist\w*|abs|esp|esc") + "|weg|achse|brems",
        _PULSES, (6, 32), never=f"{_ANY_WHEEL}|" + any_of("per"),
    ),
    **{
        f"speed_{wheel}": Rule(
            place, _SPEED, (8, 32),
            never=_PULSES + "|" + any_of(r"slip|acc\w*|motor|fan|blower|window|wiper|diff\w*"),
            better=any_of("wheels?|whl|roue") + "|rad",
            usual_unit="km/h", reach=(100, 5000),
        )
        for wheel, place in WHEELS.items()
    },
    "steering_angle": Rule(
        _STEERING, any_of(r"angle?|angl|ang|agl|an|position|pos|lrw") + "|winkel", (10, 32),
        never=f"{_RATE}|{_TORQUE}",
        better=any_of("sas|sccm|stw|(steer|steering|str) (wheel|whl)") + "|lenkrad|lrw",
        usual_unit="deg", reach=(400, 10_000),
    ),
    "driver_torque": Rule(
        f"{_STEERING}|{_HANDS}", _TORQUE, (7, 32),
        never=any_of(
            r"motor|mot|out|output|assist|overlay|total|engine|eng|axle|brake|brk|drive|demand\w*"
            r"|deliver\w*|regen|prop\w*|angle|rate"
        ) + "|wunsch",
        better=_HANDS, worse=any_of("eps|lkas?|acc|total"), usual_unit="Nm", reach=(3, 130),
    ),
    "gear": Rule(
        "", any_of(r"gear|gears|prndl?|prnd\w+|shifter|shift lever|selector|rapport")
        + "|fahrstufe|w(ae|ä|a)hl ?(hebel|pos)", (2, 8),
        never=any_of("ratio|type|button|buttn|temp\\w*|next|recommend\\w*|suggest\\w*"),
        better=any_of(r"shifter|lever|lvr|prnd\w*|selector") + "|hebel",
    ),
    "yaw_rate": Rule(
        any_of("yaw|yawrate|lacet") + "|gier", f"{_RATE}|rate|yaw$|" + any_of("rt|w"), (10, 32),
        never=any_of(r"acc\w*|index|angle|hitch|roll?|pitch|ptch"),
        usual_unit="deg/s", reach=(30, 2000),
    ),
    "acceleration": Rule(
        any_of(r"long\w*|lon|lng|lgt|x|ax") + "|l(ae|ä)ngs",
        any_of(r"acc|accel\w*|a|ax|longitudinal") + "|beschl", (8, 32),
        never=any_of("obj\\w*|lead|rel\\w*|jerk"), usual_unit="m/s^2", reach=(5, 700),
    ),
    "brake_pedal": Rule(
        any_of("brakes?|brk|braking|bped|bls|frein") + "|brems",
        any_of(r"pedal|ped|pressed|switch|sw|appl\w*|bls|on") + f"|{_DRIVER}|schalter|brake$",
        (1, 2),
        never=f"{_NO_SWITCH}|"
        + any_of(r"park\w*|prk|epb|hand|hold|acc|aeb|auto\w*|regen|lights?"),
        better=_DRIVER + "|" + any_of("pedal|pressed"),
    ),
    "accelerator_pedal": Rule(
        any_of("gas|accel|accelerator|throttle(?= ped)|accelerateur|aped|acc ped")
        + "|fahrpedal|gaspedal",
        any_of(r"pressed|pos|position") + "|pedal|" + any_of("ped"), (1, 16),
        never=f"{_NO_SWITCH}|{_RATE}|" + any_of("kickdown|interceptor|and|cnt|counter"),
        better=_DRIVER + "|" + any_of("pedal|pressed"),
    ),
    "door_open": Rule(
        any_of("doors?|dr (stat|sw)|tuer|tür|ft|porte"),
        any_of("open|opened|ajar|closed|stat|status|state|sw|offen|geoeffnet")
        + f"|door$|^{WHEELS['fl']}$", (1, 2),
        never=f"{_NO_SWITCH}|{_OTHER_DOORS}|{_OTHER_SEATS}",
        better=f"{_DRIVER}|{WHEELS['fl']}|" + any_of("ft"),
    ),
    "belt_open": Rule(
        "", any_of(r"belts?|seatbelts?|buckle\w*|ceinture") + "|gurtsch", (1, 2),
        never=f"{_NO_SWITCH}|{_OTHER_SEATS}", better=f"{_DRIVER}|{WHEELS['fl']}",
    ),
}  # fmt: skip

GEARS = {
    "park": r"p|park|parking|parked",
    "reverse": r"r|rev|reverse|r[üu]e?ckw\w*",
    "neutral": r"n|neutral",
    "drive": r"d( \d)?|drive\w*|forward|s|sport.*|b|l|low|e|eco|m|manual( \d.*)?|(range )?[1-9]",
}
# For each switch: the words that say it is on, and those that say it is off.
SWITCH_WORDS = {
    "brake_pedal": ("pressed|braking|applied|active|on|true", "released|off|inactive|false"),
    "accelerator_pedal": ("pressed|applied|active|on|true", "released|off|inactive|false"),
    "door_open": ("open|opened|ajar|offen|geoeffnet", "closed|shut|geschlossen"),
    "belt_open": (
        "open|unlatched|unbuckled|unbelted|unfastened",
        "closed|latched|buckled|belted|fastened|gesteckt",
    ),
}
COUNTER = any_of(r"counter|cntr?|ctr|count|alive\w*|alv|bz|seq\w*|sqc|rolling|rc") + "|z[aä]e?hler"
CHECKSUM = any_of(r"check ?sum|chk ?sum|chks?m?|cksu?m|cs|crc") + "|pr[uü]e?fsumme"
SIGN = any_of("sign|vz")
