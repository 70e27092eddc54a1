#include "sense/echo_track.h"

#define RANGE_NOISE 0.08F   /* m: three standard deviations of a difference of two ranges */
#define TREND_NOISE 0.11F   /* m: and of a third range from the trend of two */
#define SWERVE 0.4F         /* m/s by which the rate of a range may change from ping to ping */
#define WALKING 1.8F        /* m/s, briskly */
#define SLANT 0.6F          /* of the way driven: a face answers up to 30 degrees from its normal */
#define LEAK 0.1F           /* m/s: what is slower counts as standing */
#define MOVED 0.15F         /* m: five standard deviations of a difference of two ranges */
#define SURFACE_MOVED 0.22F /* m: a hedge answers from any depth */
#define CLOSE 1.0F          /* m within which there is no time to wait for that */
#define PASSING 0.02F       /* m between echoes, from which the slant allows for a hedge too */
#define MOST_MOVED 0.45F    /* m */
#define LONGEST_STEP 0.13F  /* m of one echo that count, for it may have leapt to another thing */
#define STEADY_SECONDS 1.0F /* after which something that moved counts as standing */
#define RECALL 0.75F        /* of the way and the fall in range, from one echo to the next */
#define LEAST_FALL 0.35F    /* m, of which noise is a small part */
#define HEAD_ON 0.94F       /* the cosine of 20 degrees */
#define FEW_MISSES 2U
#define MOST_MISSES 4U /* of a thing that is drawn: a person is missed once in five pings */
#define REST_PINGS 16U /* within which even a thing on the cone's rim answers */

static uint8_t count_on(uint8_t count)
{
    return (count < UINT8_MAX) ? (uint8_t)(count + 1U) : count;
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

/* The most that a step of the sensor takes it towards any point within its cone. */
static float greatest_approach(cornu_point step, float length, cornu_point rim)
{
    const float along_rim = (step.x * rim.x) + (cornu_abs(step.y) * rim.y);

    return (step.x > (length * rim.x)) ? length : along_rim;
}

bool cornu_echo_track_age(cornu_echo_track *track, const cornu_sonar *sonar,
                          const cornu_sonar_reading *reading, bool at_rest)
{
    const cornu_point back = cornu_to_local(reading->place, track->origin);
    const float length = cornu_hypot(back.x, back.y);

    track->origin = reading->place.origin;
    if (cornu_abs(track->rival - reading->pings[1]) > 0.0F) {
        track->rival = 0.0F;
    }
    track->due = reading->pings[0] < CORNU_NO_ECHO;
    if (at_rest) {
        listen_at_rest(track, reading);
    } else {
        track->rest_pings = 0U;
        track->rest_clear = 0.0F;
    }
    if (track->echoes == 0U) {
        return false;
    }
    const cornu_point rim = cornu_unit(sonar->half_angle);

    track->least -= greatest_approach((cornu_point){-back.x, back.y}, length, rim);
    track->most += greatest_approach(back, length, rim);
    track->travel += length;
    track->seconds += reading->interval;
    track->steady += reading->interval;
    if (track->steady > STEADY_SECONDS) {
        track->motion = 0;
    }
    track->misses++;
    return track->misses > ((track->drawn ? MOST_MISSES : FEW_MISSES) + (track->due ? 1U : 0U));
}

/* Two echoes may be of anyone who walks. A third must keep to their trend, or stand. */
static bool follows(const cornu_echo_track *track, float range)
{
    const float change = range - track->range;
    const float slack = RANGE_NOISE + ((track->echoes == 1U) ? (WALKING * track->seconds) : 0.0F);

    return ((change > (track->least - slack)) && (change < (track->most + slack))) ||
           (cornu_abs(change - (track->rate * track->seconds)) <
            (TREND_NOISE + (SWERVE * track->seconds)));
}

static bool follows_rival(const cornu_echo_track *track, const cornu_sonar_reading *reading)
{
    const float own = track->travel / cornu_max((float)track->misses, 1.0F);

    return (track->rival > 0.0F) && (cornu_abs(reading->pings[0] - track->rival) <
                                     (RANGE_NOISE + own + (WALKING * reading->interval)));
}

cornu_echo_fit cornu_echo_track_fit(const cornu_echo_track *track,
                                    const cornu_sonar_reading *reading)
{
    const float range = reading->pings[0];

    if (track->echoes == 0U) {
        return CORNU_ECHO_OUSTS;
    }
    if (follows(track, range)) {
        return CORNU_ECHO_FOLLOWS;
    }
    return (follows_rival(track, reading) && ((range < track->range) || !track->drawn))
               ? CORNU_ECHO_OUSTS
               : CORNU_ECHO_STRAYS;
}

static float accumulate(float sum, float excess, float seconds)
{
    return cornu_clamp((sum + cornu_min(excess, LONGEST_STEP)) - (LEAK * seconds), 0.0F,
                       MOST_MOVED);
}

static void follow(cornu_echo_track *track, float range, bool may_slide)
{
    const float change = range - track->range;
    const float rate = change / cornu_max(track->seconds, FLT_EPSILON);
    const float slide = may_slide ? (SLANT * track->travel) : 0.0F;
    const float least = track->least - slide;
    const float most = track->most + slide;
    const bool is_pressing = (range < CLOSE) && (track->travel > PASSING);
    const float moved = (may_slide && !is_pressing) ? SURFACE_MOVED : MOVED;

    track->rate = (track->echoes == 1U) ? rate : (0.5F * (track->rate + rate));
    track->way = (RECALL * track->way) + track->travel;
    track->closed = (RECALL * track->closed) - change;
    track->nearing = accumulate(track->nearing, least - change, track->seconds);
    track->leaving = accumulate(track->leaving, change - most, track->seconds);
    if ((track->nearing > moved) && (change < least)) {
        track->motion = -1;
        track->steady = 0.0F;
    }
    if ((track->leaving > moved) && (change > most)) {
        track->motion = 1;
        track->steady = 0.0F;
    }
}

void cornu_echo_track_take(cornu_echo_track *track, const cornu_sonar_reading *reading,
                           cornu_echo_fit fit, bool may_slide)
{
    const float range = reading->pings[0];

    if (fit == CORNU_ECHO_STRAYS) {
        track->rival = range;
        return;
    }
    if (fit == CORNU_ECHO_FOLLOWS) {
        follow(track, range, may_slide);
    } else {
        const bool has_rival = follows_rival(track, reading);

        cornu_echo_track_drop(track);
        if (has_rival) {
            track->echoes = 1U;
            track->rate = (range - track->rival) / cornu_max(reading->interval, FLT_EPSILON);
        }
    }
    track->echoes = count_on(track->echoes);
    track->range = range;
    track->misses = 0U;
    track->seconds = 0.0F;
    track->travel = 0.0F;
    track->least = 0.0F;
    track->most = 0.0F;
}

bool cornu_is_dead_ahead(const cornu_echo_track *track)
{
    return (track->echoes > 3U) && (track->closed > LEAST_FALL) &&
           (track->closed > (HEAD_ON * track->way));
}

void cornu_echo_track_drop(cornu_echo_track *track)
{
    track->echoes = 0U;
    track->sightings = 0U;
    track->drawn = false;
    track->sudden = false;
    track->motion = 0;
    track->rate = 0.0F;
    track->way = 0.0F;
    track->closed = 0.0F;
    track->nearing = 0.0F;
    track->leaving = 0.0F;
    track->steady = 0.0F;
}
