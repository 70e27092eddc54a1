#include "plan/steering.h"

#include "geometry/clothoid.h"
#include "geometry/path.h"
#include "plan/words.h"

#define MOST_RAMP_ANGLE 1.0F /* rad */
#define MOST_STEERED_SEGMENTS 16U
#define NO_OFFSET 1.0e-6F      /* m */
#define STEEPEST_SIDESTEP 0.8F /* rad */
#define ROOT_ROUNDS 8U

/* A path under construction, from the origin. */
typedef struct {
    cornu_segment segments[MOST_STEERED_SEGMENTS];
    uint32_t count;
    float length;
} sketch;

cornu_steering cornu_steering_of(cornu_steering_kind kind, float lock, float sharpness)
{
    if (kind == CORNU_STEERING_REEDS_SHEPP) {
        return (cornu_steering){kind, lock, 1.0F / lock, 0.0F, 0.0F, {0.0F, 1.0F / lock}};
    }
    const float used = cornu_min(lock, sqrtf(2.0F * MOST_RAMP_ANGLE * sharpness));
    const cornu_segment ramp = {1, used / sharpness, 0.0F, sharpness, 0.0F};
    const cornu_pose at_lock =
        cornu_segment_pose((cornu_pose){0.0F, 0.0F, 0.0F}, &ramp, ramp.length);
    return (cornu_steering){
        kind,        used,
        1.0F / used, sharpness,
        ramp.length, cornu_to_world(cornu_axes_of(at_lock), (cornu_point){0.0F, 1.0F / used})};
}

static void add(sketch *path, float travel, float first_curvature, float last_curvature)
{
    const float length = cornu_abs(travel);
    if (length > 0.0F) {
        path->segments[path->count] =
            (cornu_segment){(travel < 0.0F) ? -1 : 1, length, first_curvature,
                            (last_curvature - first_curvature) / length, 0.0F};
        path->count++;
        path->length += length;
    }
}

static void add_turn(sketch *path, float direction, float side, cornu_word_turn turn)
{
    add(path, direction * turn.ramp_in, 0.0F, side * turn.peak);
    add(path, direction * turn.arc, side * turn.peak, side * turn.peak);
    add(path, direction * turn.ramp_out, side * turn.peak, 0.0F);
}

static void add_word(sketch *path, const cornu_steering *steering, const cornu_word *word)
{
    for (uint32_t i = 0U; i < word->count; i++) {
        add_turn(path, word->directions[i], word->sides[i], cornu_turn_of_word(steering, word, i));
        if (i == word->line_after) {
            add(path, word->line, 0.0F, 0.0F);
        }
    }
}

/* The shortest turn through an angle: unlike a word's, it vanishes with the angle. */
static void add_sharp_turn(sketch *path, const cornu_steering *steering, float direction,
                           float angle)
{
    const float peak = cornu_min(sqrtf(cornu_abs(angle) * steering->sharpness), steering->lock);
    const float ramp = peak / steering->sharpness;
    const float arc = (peak == steering->lock) ? ((cornu_abs(angle) / peak) - ramp) : 0.0F;
    add_turn(path, direction, direction * cornu_sign(angle),
             (cornu_word_turn){ramp, cornu_max(arc, 0.0F), ramp, peak});
}

static cornu_pose end_of(const sketch *path)
{
    cornu_pose pose = {0.0F, 0.0F, 0.0F};
    for (uint32_t i = 0U; i < path->count; i++) {
        pose = cornu_segment_pose(pose, &path->segments[i], path->segments[i].length);
    }
    return pose;
}

/* The topological path: turn to the goal's heading, step sideways by two opposite turns with a line
 * between, and drive along the goal's line. Two turns of angle a step 2 sqrt(a^3 / sharpness). */
static sketch topological_path(const cornu_steering *steering, cornu_pose goal)
{
    const float direction = cornu_sign(goal.x);
    sketch path = {.count = 0U};
    add_sharp_turn(&path, steering, direction, cornu_wrap(goal.heading));
    const float aside = cornu_pose_relative(end_of(&path), goal).y;
    if (cornu_abs(aside) > NO_OFFSET) {
        float angle = STEEPEST_SIDESTEP;
        for (uint32_t i = 0U; i < ROOT_ROUNDS; i++) {
            angle = cornu_min(sqrtf(0.5F * cornu_abs(aside) * sqrtf(steering->sharpness * angle)),
                              STEEPEST_SIDESTEP);
        }
        angle *= direction * cornu_sign(aside);
        add_sharp_turn(&path, steering, direction, angle);
        const sketch halfway = path;
        add_sharp_turn(&path, steering, direction, -angle);
        const float line = cornu_pose_relative(end_of(&path), goal).y / cornu_sin(angle);
        path = halfway;
        add(&path, line, 0.0F, 0.0F);
        add_sharp_turn(&path, steering, direction, -angle);
    }
    add(&path, cornu_pose_relative(end_of(&path), goal).x, 0.0F, 0.0F);
    return path;
}

/* Words are never shorter than their clothoids, so only near poses can do better without them. */
static bool is_near(const cornu_steering *steering, cornu_pose goal)
{
    return cornu_hypot(goal.x, goal.y) < (2.0F * steering->ramp);
}

float cornu_steering_length(const cornu_steering *steering, cornu_pose from, cornu_pose to)
{
    const cornu_pose goal = cornu_pose_relative(from, to);
    const float length = cornu_shortest_word(steering, goal).length;
    return is_near(steering, goal) ? cornu_min(length, topological_path(steering, goal).length)
                                   : length;
}

bool cornu_steer(const cornu_steering *steering, cornu_pose from, cornu_pose to, cornu_path *path)
{
    const cornu_pose goal = cornu_pose_relative(from, to);
    const cornu_word word = cornu_shortest_word(steering, goal);
    sketch best = {.length = FLT_MAX};
    if (is_near(steering, goal)) {
        best = topological_path(steering, goal);
    }
    if (word.length <= best.length) {
        best.count = 0U;
        add_word(&best, steering, &word);
    }
    bool fits = true;
    for (uint32_t i = 0U; i < best.count; i++) {
        fits = cornu_path_append(path, best.segments[i]) && fits;
    }
    return fits;
}
