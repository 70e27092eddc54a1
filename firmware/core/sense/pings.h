/* The log of pings from which a slot is measured.
 *
 * A range says only that something lies on an arc across the cone, and what that was often turns
 * out metres later. So the pings are kept as they came, and read again as more is known.
 *
 * The log is a ring. Once a slot is accepted, the newest pings from the road are kept for good, and
 * those from the way in go round in the rest of it.
 */
#ifndef CORNU_PINGS_H
#define CORNU_PINGS_H

#include "sense/ranges.h"
#include "sense/view.h"

#define CORNU_LOG_PINGS 704U
#define CORNU_LOG_BYTES 5632U
#define CORNU_LOG_HEADROOM 48U  /* pings that may be added while the log is being read */
#define CORNU_AIMED_ANGLE 0.25F /* rad within which a cross echo tells the bearing */
#define CORNU_LOG_REACH 150.0F  /* m from the origin */

typedef struct {
    cornu_axes place; /* of the sensor */
    float range;      /* CORNU_NO_ECHO for silence */
    uint32_t sensor;
    cornu_height height;
    bool confirmed; /* one of the two before it heard much the same */
    bool aimed;     /* a cross echo told its bearing, which the axis points along */
} cornu_ping;

typedef struct {
    uint8_t *bytes;   /* CORNU_LOG_BYTES of them */
    cornu_pose frame; /* in the world; it moves when the car's pose is corrected */
    uint32_t count;   /* of all pings ever added */
    uint32_t entered; /* that count when a slot was accepted, or zero */
} cornu_ping_log;

/* The log as it once was, seen from a view. The pings are numbered from the oldest. */
typedef struct {
    cornu_ping_log log;
    const cornu_sonar *sonars;
    uint32_t count;
    uint32_t from_road; /* so many of them came before the slot was accepted */
    cornu_axes axes;    /* of the view, in the log's frame */
    float turn;
    float side;
} cornu_pings;

void cornu_ping_log_add(cornu_ping_log *log, const cornu_ping *ping);

cornu_pings cornu_pings_of(const cornu_ping_log *log, const cornu_config *config, cornu_view view);

/* The same pings, seen from another view. */
void cornu_pings_look_from(cornu_pings *pings, cornu_view view);

cornu_ping cornu_pings_at(const cornu_pings *pings, uint32_t index);

/* Whose a ping is, for a tenth of the work. */
uint32_t cornu_pings_sensor(const cornu_pings *pings, uint32_t index);

/* The direction within a ping's cone that is nearest to a unit vector. */
cornu_point cornu_ping_ray(const cornu_ping *ping, cornu_point rim, cornu_point wanted);

/* The unit vector at the half angle of a ping's cone. */
static inline cornu_point cornu_ping_rim(const cornu_pings *pings, const cornu_ping *ping)
{
    const float half_angle = pings->sonars[ping->sensor].half_angle;
    return cornu_unit(ping->aimed ? cornu_min(half_angle, CORNU_AIMED_ANGLE) : half_angle);
}

static inline cornu_point cornu_ping_point(const cornu_ping *ping, cornu_point ray)
{
    return (cornu_point){ping->place.origin.x + (ping->range * ray.x),
                         ping->place.origin.y + (ping->range * ray.y)};
}

#endif
