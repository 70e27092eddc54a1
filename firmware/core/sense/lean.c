#include "sense/lean.h"

#include "sense/line_fit.h"

#define DIRECTIONS 90U /* in a right angle, after which ends and flanks change places */
#define DIRECTION_STEP (CORNU_HALF_PI / (float)DIRECTIONS)
#define VOTE_SPREAD 7.0F    /* of those steps, either way */
#define LOOKAHEAD 90U       /* entries of the log, within which a face has gone by */
#define ON_LINE 0.07F       /* m of range */
#define STEEPEST 1.1F       /* m of range for each metre driven */
#define LONGEST_STEP 0.75F  /* m between two echoes of one face */
#define MOST_STRAYS 2U      /* pings in a row that are off the line */
#define FACE_PINGS 4.0F     /* at least */
#define FACE_WIDTHS 1.2F    /* behind the row's line: what is deeper may be the back wall */
#define SQUARE 0.26F        /* a short face that is turned by less may be a rounded corner */
#define SQUARE_ON 0.14F     /* rad; what is heard more aslant, on the rim, may be a motorbike... */
#define RIM_SHARE 0.2F      /* ...so it counts for less */
#define FULL_VOTE 0.003F    /* m^2 of flatness: more may be a run that spans two things */
#define CORNER_VOTE 0.0005F /* the same for an echo from a second corner */
#define UNLIKE_WIDTHS 0.11F /* by which a parked car may be wider or narrower than ours */
#define LEAST_VOTES 0.003F

/* In car widths, from a car's outermost corner. */
#define OUTERMOST 0.2F    /* behind the row's line, at most */
#define BESIDE_END 0.11F  /* off the line of the end */
#define SPLAY 0.05F       /* more of that, for each along it */
#define WHEEL_FROM 0.25F  /* along it, to where a flank has its first wheel */
#define END_FROM 0.62F    /* to the second corner: beyond that wheel... */
#define END_TO 1.15F      /* ...and no wider than a van */
#define NEXT_CAR_TO 1.72F /* to which the wheel of the next car may be in line with an end */
#define FLANK_TO 2.4F

#define FLANK_WORTH 3.0F /* second corners, for a point that only a flank can have given */
/* That count, for an end that answers on the rim gives such points too. */
#define MOST_WHEELS 3.0F
#define MOST_CORNERS 9.0F
#define STEEP_WORTH 30.0F /* the same for each radian: steep rows are the more common */
#define NOSE_IN_WORTH 1.5F

/* One sensor's pings from a first one on, for as long as their range changes steadily. */
typedef struct {
    cornu_ping first;
    cornu_ping last;
    cornu_line_fit ranges;  /* against the way driven: a line for a flat face */
    cornu_line_fit squares; /* range^2 - way^2: a line for a corner */
} run;

/* By how many square metres a face explains the ranges better than a corner does. */
static float flatness(const run *heard)
{
    const float range = heard->first.range + (heard->ranges.y / heard->ranges.count);

    return (cornu_line_fit_misfit(&heard->squares) / (4.0F * range * range)) -
           cornu_line_fit_misfit(&heard->ranges);
}

static bool extend(run *heard, const cornu_ping *ping)
{
    const cornu_point moved = cornu_between(heard->first.place.origin, ping->place.origin);
    const cornu_point step = cornu_between(heard->last.place.origin, ping->place.origin);
    const float way = cornu_hypot(moved.x, moved.y);
    const float rise = ping->range - heard->first.range;
    const float slope = cornu_line_fit_slope(&heard->ranges, FLT_EPSILON);
    const float expected = cornu_line_fit_level(&heard->ranges, slope) + (slope * way);
    const float slack = (heard->ranges.count < 2.0F) ? (STEEPEST * way) : 0.0F;

    if ((cornu_abs(rise - expected) > (ON_LINE + slack)) ||
        (cornu_hypot(step.x, step.y) > LONGEST_STEP)) {
        return false;
    }
    cornu_line_fit_add(&heard->ranges, way, rise);
    cornu_line_fit_add(&heard->squares, way,
                       (rise * (ping->range + heard->first.range)) - (way * way));
    heard->last = *ping;
    return true;
}

static run flattest_run(const cornu_pings *pings, uint32_t index)
{
    const cornu_ping first = cornu_pings_at(pings, index);
    run heard = {first, first, {.count = 1.0F}, {.count = 1.0F}};
    run best = heard;
    const uint32_t end = cornu_fewer(index + LOOKAHEAD, pings->count);
    uint32_t strays = 0U;

    for (uint32_t i = index + 1U; (i < end) && (strays <= MOST_STRAYS); i++) {
        if (cornu_pings_sensor(pings, i) == first.sensor) {
            const cornu_ping ping = cornu_pings_at(pings, i);

            strays = extend(&heard, &ping) ? 0U : (strays + 1U);
            if ((heard.ranges.count >= FACE_PINGS) && (flatness(&heard) > flatness(&best))) {
                best = heard;
            }
        }
    }
    return best;
}

/* The direction in which the face is met squarely, and the ray that the echoes came by. */
static cornu_point normal_of(const cornu_pings *pings, const run *heard, cornu_point *ray)
{
    const cornu_point moved = cornu_between(heard->first.place.origin, heard->last.place.origin);
    const cornu_point ahead = cornu_unit(cornu_atan2(moved.y, moved.x));
    const float slope = cornu_line_fit_slope(&heard->ranges, FLT_EPSILON);
    const float cosine = cornu_clamp(-slope, -1.0F, 1.0F);

    *ray =
        cornu_ping_ray(&heard->first, cornu_ping_rim(pings, &heard->first),
                       cornu_rotate((cornu_point){cosine, sqrtf(1.0F - (cosine * cosine))}, ahead));
    /* The source slides along the face, on the cone's rim as well as inside it. */
    return (cornu_point){-(ahead.y + (slope * ray->y)), ahead.x + (slope * ray->x)};
}

static void vote(float votes[DIRECTIONS], float angle, float weight)
{
    for (uint32_t i = 0U; i < DIRECTIONS; i++) {
        const float off = 0.25F * cornu_wrap(4.0F * ((DIRECTION_STEP * (float)i) - angle));
        const float share = off / (VOTE_SPREAD * DIRECTION_STEP);

        votes[i] += weight * cornu_max(1.0F - (share * share), 0.0F);
    }
}

static void vote_by_faces(float votes[DIRECTIONS], const cornu_pings *pings, float width)
{
    for (uint32_t i = 0U; i < pings->count; i++) {
        if (!cornu_pings_at(pings, i).confirmed) {
            continue;
        }
        const run heard = flattest_run(pings, i);
        if (heard.ranges.count >= FACE_PINGS) {
            cornu_point ray;
            const cornu_point normal = normal_of(pings, &heard, &ray);

            const float way = heard.last.place.origin.x - heard.first.place.origin.x;
            const float aslant =
                cornu_abs(cornu_cross(normal, ray)) / cornu_hypot(normal.x, normal.y);
            const float share = (aslant < SQUARE_ON) ? 1.0F : RIM_SHARE;
            const bool is_rounding = (cornu_abs(normal.x) < SQUARE) && (way < (END_FROM * width));

            if (!is_rounding && (cornu_ping_point(&heard.first, ray).y < (FACE_WIDTHS * width))) {
                vote(votes, cornu_atan2(normal.y, normal.x),
                     share * cornu_min(flatness(&heard), FULL_VOTE));
            }
        }
    }
}

/* Sharp corners answer at any angle, and the two of an end are a car's width apart. */
static void vote_by_corners(float votes[DIRECTIONS], const cornu_cloud *cloud, float width)
{
    for (uint32_t i = 0U; i < cloud->count; i++) {
        bool paired = cloud->points[i].y < (OUTERMOST * width);

        for (uint32_t j = 0U; !paired && (j < cloud->count); j++) {
            const cornu_point end = cornu_between(cloud->points[j], cloud->points[i]);

            paired = (cloud->points[j].y < (OUTERMOST * width)) &&
                     (cornu_abs(cornu_hypot(end.x, end.y) - width) < (UNLIKE_WIDTHS * width));
            if (paired) {
                vote(votes, cornu_atan2(end.y, end.x), CORNER_VOTE);
            }
        }
    }
}

/* The direction of the ends or of the flanks, within the first right angle. */
static bool elect(const float votes[DIRECTIONS], float *angle)
{
    float most = LEAST_VOTES;

    for (uint32_t i = 0U; i < DIRECTIONS; i++) {
        if (votes[i] > most) {
            most = votes[i];
            *angle = DIRECTION_STEP * (float)i;
        }
    }
    return most > LEAST_VOTES;
}

/* The points that lie in line with a car's end, by how far from its outermost corner. */
typedef struct {
    float wheels;  /* where only a flank has something to answer */
    float corners; /* where the end should stop */
    float flanks;  /* where only a flank has its second wheel */
} evidence;

/* `along` is in car widths. */
static void count_point(evidence *seen, float along)
{
    if ((along < WHEEL_FROM) || (along > FLANK_TO)) {
        return;
    }
    if (along < END_FROM) {
        seen->wheels += 1.0F;
    } else if (along < END_TO) {
        seen->corners += 1.0F;
    } else {
        seen->flanks += (along > NEXT_CAR_TO) ? 1.0F : 0.0F;
    }
}

/* How well the points agree with cars that lean so: an end stops at a second corner. */
static float plausibility(const cornu_cloud *cloud, float width, float lean)
{
    const cornu_point end = {-cornu_sign(lean) * cornu_cos(lean), cornu_abs(cornu_sin(lean))};
    evidence seen = {0.0F, 0.0F, 0.0F};

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point deep = cloud->points[i];
        float along = FLT_MAX;

        for (uint32_t j = 0U; (deep.y > (OUTERMOST * width)) && (j < cloud->count); j++) {
            const cornu_point offset = cornu_between(cloud->points[j], deep);

            if ((cloud->points[j].y < (OUTERMOST * width)) &&
                (cornu_abs(cornu_cross(end, offset)) <
                 ((BESIDE_END * width) + (SPLAY * cornu_dot(end, offset))))) {
                along = (along < FLT_MAX) ? cornu_max(along, cornu_dot(end, offset))
                                          : cornu_dot(end, offset);
            }
        }
        count_point(&seen, along / width);
    }
    /* A second corner answers alone. The side of a motorbike answers all along. */
    const float stops =
        cornu_clamp(seen.corners - (2.0F * seen.wheels), -MOST_WHEELS, MOST_CORNERS);
    const float usual = ((lean > 0.0F) ? NOSE_IN_WORTH : 0.0F) - (STEEP_WORTH * cornu_abs(lean));

    return (usual + stops) - (FLANK_WORTH * seen.flanks);
}

bool cornu_find_lean(const cornu_pings *pings, const cornu_cloud *cloud, float width, float *lean)
{
    float votes[DIRECTIONS] = {0.0F};
    float faces = 0.0F;

    vote_by_faces(votes, pings, width);
    if (!elect(votes, &faces)) {
        vote_by_corners(votes, cloud, width);
    }
    if (!elect(votes, &faces)) {
        return false;
    }
    const float forwards = CORNU_HALF_PI - faces;
    *lean = (plausibility(cloud, width, forwards) > plausibility(cloud, width, -faces)) ? forwards
                                                                                        : -faces;
    return true;
}
