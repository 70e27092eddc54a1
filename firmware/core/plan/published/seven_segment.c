/* The path of Szadeczky-Kardoss and Kiss, Fig. 3: clothoid, arc and clothoid one way, the same the
 * other way, and a line. Their (10) is solved for the arcs' angles and the line's length.
 *
 * The paper takes a suitable start for granted. From any other, a straight approach comes first.
 */
#include "plan/published/aim.h"
#include "plan/published/planners.h"

#define EASES 4U           /* sharpnesses tried, from that of max_speed to that of min_speed */
#define END_PLACES 20U     /* on the goal's line, at which the turns may end after an approach */
#define WIDTHS 5U          /* pairs of radii tried */
#define APPROACH_COST 8.0F /* s; the paper's own seven segments come first, but save no move */

typedef struct {
    int32_t directions[2];
    float peaks[2];
    float ease;
} turn_pair;

/* Equations (6) to (9) at both ends, and an arc between. */
static void turn_to(cornu_sketch *sketch, const turn_pair *turns, uint32_t which, float heading)
{
    const cornu_turn turn = {.direction = turns->directions[which],
                             .angle = heading - sketch->pen.pose.heading,
                             .peak = turns->peaks[which],
                             .ease = turns->ease};
    cornu_leg legs[2];
    cornu_turn_legs(sketch->pen.curvature, &turn, legs);
    cornu_sketch_leg(sketch, &legs[0]);
    cornu_sketch_steer(sketch, turn.direction, legs[1].length, 0.0F);
}

static void draw_one_turn(cornu_sketch *sketch, const void *form, float heading)
{
    turn_to(sketch, form, 0U, heading);
}

static void draw_two_turns(cornu_sketch *sketch, const void *form, float heading)
{
    turn_to(sketch, form, 0U, heading);
    turn_to(sketch, form, 1U, 0.0F);
}

/* Parking in a lane. In a row, the first turn swings out or pulls past, and the second turns in. */
static void try_two_turns(cornu_sketch *sketch, turn_pair *turns, bool approaches, float place)
{
    const float radii[2] = {1.0F / turns->peaks[0], 1.0F / turns->peaks[1]};
    const cornu_aim aim = {draw_two_turns, turns, approaches, place};
    for (uint32_t which = 0U; which < CORNU_JUNCTIONS; which++) {
        cornu_junction junction;
        if (cornu_aim_junction(sketch, &aim, radii, which, &junction) &&
            ((junction.directions[0] == junction.directions[1]) || (sketch->rank.moves > 1U))) {
            turns->directions[0] = junction.directions[0];
            turns->directions[1] = junction.directions[1];
            cornu_aim_two_turns(sketch, &aim, junction.heading, approaches ? APPROACH_COST : 0.0F);
        }
    }
}

static void try_forms(cornu_sketch *sketch, const float widths[2], float ease)
{
    const float lock = sketch->task.lock;
    turn_pair turns = {.peaks = {lock / widths[0], lock / widths[1]}, .ease = ease};
    for (int32_t direction = -1; direction <= 1; direction += 2) {
        turns.directions[0] = direction;
        cornu_aim_one_turn(sketch, draw_one_turn, &turns); /* in a row, or diagonally */
    }
    try_two_turns(sketch, &turns, false, 0.0F);
    for (uint32_t i = 0U; i < END_PLACES; i++) {
        try_two_turns(sketch, &turns, true,
                      cornu_sample(sketch->lane[0], sketch->lane[1], i, END_PLACES));
    }
}

cornu_plan_status cornu_plan_seven_segment(const cornu_problem *problem,
                                           const cornu_plan_resources *resources, cornu_path *path)
{
    /* In turning radii. The paper's full lock swings the nose wide: over a narrow road in the first
     * turn, or over the kerb in the second when driving forwards. Only then are wider arcs used. */
    static const float widths[WIDTHS][2] = {
        {1.0F, 1.0F}, {1.6F, 1.0F}, {2.5F, 1.0F}, {1.0F, 2.5F}, {1.0F, 5.0F}};
    cornu_sketch sketch;
    if (!cornu_sketch_open(&sketch, problem, resources, path)) {
        return CORNU_PLAN_OUT_OF_WORKSPACE;
    }
    const cornu_task *task = &sketch.task;
    cornu_sketch_offer(&sketch, 0.0F); /* the line alone may do */
    sketch.pen = sketch.start;
    const uint32_t good_moves = (task->slots[CORNU_TAIL].kind == CORNU_LAYOUT_BAY) ? 3U : 1U;
    for (uint32_t width = 0U; (width < WIDTHS) && (sketch.rank.moves > good_moves); width++) {
        for (uint32_t i = 0U; i < EASES; i++) {
            try_forms(&sketch, widths[width],
                      cornu_sample(task->gentle_ease, task->sharp_ease, i, EASES));
        }
    }
    return cornu_sketch_status(&sketch);
}
