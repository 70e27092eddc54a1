#include "plan/published/aim.h"

#define ON_TARGET 3.0e-5F /* m */
#define AIMING_ROUNDS 12U
#define PROBE_SHARE 0.02F          /* of the junction's heading */
#define LARGEST_JUNCTION_STEP 0.4F /* rad; a guess farther off belongs to another junction */
#define LEAST_CROSSING 0.05F       /* sine of the angle between the approach and the goal's line */
#define LONGEST_APPROACH 1000.0F   /* m */
#define NO_APPROACH 1.0e-3F        /* m; too little to drive */

/* One arc touches a line, the goal's or else the approach, and the other passes through a pose.
 * Only their centres' distances from that line matter. */
bool cornu_aim_junction(const cornu_sketch *sketch, const cornu_aim *aim, const float radii[2],
                        uint32_t which, cornu_junction *junction)
{
    const cornu_pose from = sketch->pen.pose;
    const float first_side = (which < 2U) ? 1.0F : -1.0F;
    const cornu_pose pose =
        aim->approaches ? cornu_pose_relative(from, (cornu_pose){aim->place, 0.0F, 0.0F}) : from;
    const float side = aim->approaches ? first_side : -first_side;
    const float through_pose = radii[aim->approaches ? 1U : 0U];
    const float rise = (side * pose.y) + (through_pose * (1.0F - cornu_cos(pose.heading)));
    const float versine = rise / (radii[0] + radii[1]);
    if ((versine <= 0.0F) || (versine >= 2.0F)) {
        return false;
    }
    const float angle = cornu_atan2(sqrtf(versine * (2.0F - versine)), 1.0F - versine);
    const float heading =
        (aim->approaches ? from.heading : 0.0F) + (((which % 2U) == 0U) ? angle : -angle);
    *junction = (cornu_junction){heading,
                                 {(((heading - from.heading) * first_side) < 0.0F) ? -1 : 1,
                                  ((heading * first_side) < 0.0F) ? -1 : 1}};
    return true;
}

/* The secant method. An approach takes up the gap along itself, and the junction what is left. */
void cornu_aim_two_turns(cornu_sketch *sketch, const cornu_aim *aim, float heading, float surcharge)
{
    const cornu_pen from = sketch->pen;
    float junction = heading;
    float step = PROBE_SHARE * heading;
    float approach = 0.0F;
    float last_miss = 0.0F;
    for (uint32_t round = 0U; (round < AIMING_ROUNDS) && cornu_task_may_go_on(&sketch->task);
         round++) {
        cornu_point axis = {1.0F, 0.0F};
        sketch->pen = from;
        if (aim->approaches) {
            cornu_sketch_line(sketch, approach);
            axis = cornu_unit(sketch->pen.pose.heading);
        }
        aim->figure(sketch, aim->form, junction);
        const cornu_point gap = {aim->place - sketch->pen.pose.x, -sketch->pen.pose.y};
        const float miss = cornu_cross(axis, gap);
        const float short_by = aim->approaches ? cornu_dot(axis, gap) : 0.0F;
        if ((cornu_abs(gap.y) <= ON_TARGET) && (cornu_abs(short_by) <= NO_APPROACH)) {
            cornu_sketch_offer(sketch, surcharge);
            break;
        }
        approach += short_by;
        if (cornu_abs(miss) > (0.5F * ON_TARGET)) {
            const float change = (round > 0U) ? (last_miss - miss) : miss;
            if (!(cornu_abs(step * miss) < (LARGEST_JUNCTION_STEP * cornu_abs(change)))) {
                break;
            }
            step *= miss / change;
            junction += step;
            last_miss = miss;
        }
    }
    sketch->pen = from;
}

void cornu_aim_one_turn(cornu_sketch *sketch, cornu_figure figure, const void *form)
{
    const cornu_pen from = sketch->pen;
    float approach = 0.0F;
    for (uint32_t round = 0U; (round < AIMING_ROUNDS) && (cornu_abs(approach) < LONGEST_APPROACH) &&
                              cornu_task_may_go_on(&sketch->task);
         round++) {
        sketch->pen = from;
        cornu_sketch_line(sketch, approach);
        const float crossing = cornu_sin(sketch->pen.pose.heading);
        figure(sketch, form, 0.0F);
        if ((cornu_abs(sketch->pen.pose.y) <= ON_TARGET) ||
            (cornu_abs(crossing) < LEAST_CROSSING)) {
            cornu_sketch_offer(sketch, 0.0F);
            break;
        }
        approach -= sketch->pen.pose.y / crossing;
    }
    sketch->pen = from;
}
