"""Outlines for the reference car."""


def symmetric(left_side):
    return [*left_side, *((x, -y) for x, y in reversed(left_side))]


MIRROR = [(1.9, 0.9), (1.9, 1.08), (2.05, 1.08), (2.1, 0.9)]
CHAMFERED = symmetric([(-0.74, 0.7), (-0.44, 0.9), (3.16, 0.9), (3.46, 0.7)])
MIRRORED = symmetric([(-0.74, 0.7), (-0.44, 0.9), *MIRROR, (3.16, 0.9), (3.46, 0.7)])
FORKED = [
    (-0.7, -0.9),
    (3.4, -0.9),
    (3.4, -0.6),
    (1, -0.5),
    (1, 0.4),
    (3, 0.7),
    (2, 0.9),
    (-0.7, 0.9),
]
