#include "sense/echo_track.h"

#define RANGE_NOISE 0.08F  /* m: three standard deviations of a difference of two ranges */
#define WALKING_STEP 0.13F /* m from one ping to the next, at a brisk walk */
#define SLANT 1.3F         /* a slanted surface nears faster than the sensor moves */
#define OWN_MOTION 1.1F    /* but a person or a corner does not */
#define MOST_MISSES 2U
#define LEAK 0.006F      /* m a ping: what is slower counts as standing */
#define MOVED 0.17F      /* m: six standard deviations of a difference of two ranges */
#define MOST_MOVED 0.22F /* m */
#define STEADY_PINGS 12U /* after which something that moved counts as standing */
#define REST_PINGS 25U   /* within which even a thing on the cone's rim answers */

static float accumulate(float sum, float change, float pings)
{
    return cornu_clamp((sum + cornu_min(change, WALKING_STEP * pings)) - (LEAK * pings), 0.0F,
                       MOST_MOVED);
}

static void follow(cornu_echo_track *track, float range)
{
    const float pings = (float)track->misses + 1.0F;
    const float change = range - track->range;
    const float own = OWN_MOTION * track->travel;

    if ((track->misses > MOST_MISSES) ||
        (cornu_abs(change) > (RANGE_NOISE + (WALKING_STEP * pings) + (SLANT * track->travel)))) {
        track->sightings = 0U;
        track->nearing = 0.0F;
        track->leaving = 0.0F;
    } else {
        track->nearing = accumulate(track->nearing, -change - own, pings);
        track->leaving = accumulate(track->leaving, change - own, pings);
    }
    if (cornu_max(track->nearing, track->leaving) > MOVED) {
        track->motion = (track->nearing > MOVED) ? -1 : 1;
        track->steady = 0U;
    }
    track->range = range;
    track->travel = 0.0F;
    track->misses = 0U;
}

static void listen_at_rest(cornu_echo_track *track, const cornu_sonar_reading *reading)
{
    track->rest_nearest =
        cornu_min((track->rest_pings == 0U) ? FLT_MAX : track->rest_nearest, reading->echo);
    track->rest_clear = cornu_min(track->rest_clear, reading->echo);
    track->rest_pings++;
    if (track->rest_pings >= REST_PINGS) {
        track->rest_clear = track->rest_nearest;
        track->rest_pings = 0U;
    }
}

static uint8_t count_on(uint8_t count)
{
    return (count < UINT8_MAX) ? (uint8_t)(count + 1U) : count;
}

void cornu_echo_track_update(cornu_echo_track *track, const cornu_sonar_reading *reading,
                             bool at_rest)
{
    const cornu_point step = cornu_between(track->origin, reading->place.origin);

    track->origin = reading->place.origin;
    track->travel += cornu_hypot(step.x, step.y);
    track->age = count_on(track->age);
    track->steady = count_on(track->steady);
    if (track->steady > STEADY_PINGS) {
        track->motion = 0;
    }
    track->due = reading->pings[0] < CORNU_NO_ECHO;
    if (track->due) {
        follow(track, reading->pings[0]);
    } else {
        track->misses = count_on(track->misses);
    }
    if (at_rest) {
        listen_at_rest(track, reading);
    } else {
        track->rest_pings = 0U;
        track->rest_clear = 0.0F;
    }
}
