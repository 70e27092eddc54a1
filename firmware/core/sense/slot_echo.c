#include "sense/slot_echo.h"

cornu_ping cornu_slot_ping(const cornu_slot *slot, const cornu_pings *pings, uint32_t index)
{
    cornu_ping ping = cornu_pings_at(pings, index);

    if (index < pings->from_road) {
        const cornu_axes drift = {{slot->drift.x, slot->drift.y},
                                  cornu_small_unit(slot->drift.heading)};
        ping.place = (cornu_axes){cornu_to_world(drift, ping.place.origin),
                                  cornu_rotate(ping.place.axis, drift.axis)};
    }
    ping.range = (ping.range < CORNU_NO_ECHO) ? (slot->sound * ping.range) : ping.range;
    return ping;
}

/* The signed distance from a neighbour to a point, and the direction in which it grows. */
static float distance_from(const cornu_neighbour *car, float outward, cornu_point point,
                           cornu_point *normal)
{
    const cornu_axes box = {{car->face, car->shoulder}, cornu_small_unit(car->yaw)};
    const cornu_point local = cornu_to_local(box, point);
    const float from_middle = local.x - (0.5F * outward * car->size);
    const float aside = (cornu_abs(from_middle) - (0.5F * car->size)) + car->radius;
    const float before = car->radius - local.y;
    cornu_point away = (aside > before) ? (cornu_point){1.0F, 0.0F} : (cornu_point){0.0F, 1.0F};
    float distance = cornu_max(aside, before);

    if ((aside > 0.0F) && (before > 0.0F)) {
        distance = cornu_hypot(aside, before);
        away = (cornu_point){aside / distance, before / distance};
    }
    *normal = cornu_rotate((cornu_point){cornu_sign(from_middle) * away.x, -away.y}, box.axis);
    return distance - car->radius;
}

static cornu_touch touch_neighbour(const cornu_neighbour *car, float outward,
                                   const cornu_ping *ping, cornu_point rim)
{
    cornu_touch touch;
    const float distance = distance_from(car, outward, ping->place.origin, &touch.normal);
    const cornu_point nearest = {-touch.normal.x, -touch.normal.y};
    const cornu_point ray = cornu_ping_ray(ping, rim, nearest);

    touch.point = cornu_ping_point(ping, ray);
    touch.gap = (cornu_dot(ping->place.axis, nearest) >= rim.x)
                    ? (distance - ping->range)
                    : distance_from(car, outward, touch.point, &touch.normal);
    touch.squareness = -cornu_dot(touch.normal, ray);
    return touch;
}

static cornu_touch touch_back(const cornu_slot_back *back, const cornu_ping *ping, cornu_point rim)
{
    const cornu_point inward = cornu_unit(back->yaw + CORNU_HALF_PI);
    const cornu_point ray = cornu_ping_ray(ping, rim, inward);
    const cornu_point point = cornu_ping_point(ping, ray);

    return (cornu_touch){cornu_dot(inward, cornu_between(point, (cornu_point){0.0F, back->level})),
                         point,
                         {-inward.x, -inward.y},
                         cornu_dot(inward, ray)};
}

cornu_touch cornu_slot_touch(const cornu_slot *slot, uint32_t side, const cornu_ping *ping,
                             cornu_point rim)
{
    const cornu_touch none = {.gap = FLT_MAX};

    if (side == CORNU_SLOT_BACK) {
        return slot->back.heard ? touch_back(&slot->back, ping, rim) : none;
    }
    return slot->neighbours[side].present
               ? touch_neighbour(&slot->neighbours[side], cornu_outward(side), ping, rim)
               : none;
}
