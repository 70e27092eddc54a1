/* The path of Szadeczky-Kardoss and Kiss, Fig. 3: clothoid, arc and clothoid one way, the same the
 * other way, and a line. Their (10) is solved for the arcs' angles and the line's length.
 *
 * The paper takes a suitable start for granted. From any other, a straight approach comes first.
 */
#include "plan/published/aim.h"
#include "plan/published/planners.h"

#define EASES 4U           /* sharpnesses tried, from that of max_speed to that of min_speed */
#define PLACES 20U         /* on the goal's line, at which the turns may end after an approach */
#define APPROACH_COST 8.0F /* s; the paper's own seven segments come first, but save no move */

typedef struct {
    int32_t directions[2];
    float ease;
} turn_pair;

/* Equations (6) to (9) at both ends, and full lock between. */
static void turn_to(cornu_sketch *sketch, int32_t direction, float ease, float heading)
{
    const cornu_turn turn = {.direction = direction,
                             .angle = heading - sketch->pen.pose.heading,
                             .peak = sketch->task.lock,
                             .ease = ease};
    cornu_leg legs[2];
    cornu_turn_legs(sketch->pen.curvature, &turn, legs);
    cornu_sketch_leg(sketch, &legs[0]);
    cornu_sketch_steer(sketch, direction, legs[1].length, 0.0F);
}

static void draw_one_turn(cornu_sketch *sketch, const void *form, float heading)
{
    const turn_pair *turns = form;
    turn_to(sketch, turns->directions[0], turns->ease, heading);
}

static void draw_two_turns(cornu_sketch *sketch, const void *form, float heading)
{
    const turn_pair *turns = form;
    turn_to(sketch, turns->directions[0], turns->ease, heading);
    turn_to(sketch, turns->directions[1], turns->ease, 0.0F);
}

/* Parking in a lane. In a row, the first turn swings out or pulls past, and the second turns in. */
static void try_two_turns(cornu_sketch *sketch, float ease, bool approaches, float place)
{
    const float radii[2] = {1.0F / sketch->task.lock, 1.0F / sketch->task.lock};
    turn_pair turns = {.ease = ease};
    const cornu_aim aim = {draw_two_turns, &turns, approaches, place};
    for (uint32_t which = 0U; which < CORNU_JUNCTIONS; which++) {
        cornu_junction junction;
        if (cornu_aim_junction(sketch, &aim, radii, which, &junction) &&
            ((junction.directions[0] == junction.directions[1]) || (sketch->rank.moves > 1U))) {
            turns.directions[0] = junction.directions[0];
            turns.directions[1] = junction.directions[1];
            cornu_aim_two_turns(sketch, &aim, junction.heading, approaches ? APPROACH_COST : 0.0F);
        }
    }
}

/* Parking in a row or diagonally: line, turn, line. */
static void try_one_turn(cornu_sketch *sketch, float ease, int32_t direction)
{
    const turn_pair turn = {{direction, direction}, ease};
    cornu_aim_one_turn(sketch, draw_one_turn, &turn);
}

cornu_plan_status cornu_plan_seven_segment(const cornu_problem *problem,
                                           const cornu_plan_resources *resources, cornu_path *path)
{
    cornu_sketch sketch;
    if (!cornu_sketch_open(&sketch, problem, resources, path)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    cornu_sketch_offer(&sketch, 0.0F); /* the line alone may do */
    sketch.pen = sketch.start;
    for (uint32_t i = 0U; i < EASES; i++) {
        const float ease = cornu_sample(sketch.task.gentle_ease, sketch.task.sharp_ease, i, EASES);
        try_one_turn(&sketch, ease, -1);
        try_one_turn(&sketch, ease, 1);
        try_two_turns(&sketch, ease, false, 0.0F);
        for (uint32_t k = 0U; k < PLACES; k++) {
            try_two_turns(&sketch, ease, true,
                          cornu_sample(sketch.lane[0], sketch.lane[1], k, PLACES));
        }
    }
    return cornu_sketch_status(&sketch);
}
