#include "supervisor/entry.h"

#include "sense/scale.h"

#define SPACING 0.15F      /* m between refinements */
#define MARGIN_SHARE 0.55F /* that a move must still keep, or else it is cut short */
#define WORSE 0.02F        /* m of clearance, that are worth another halt */
#define GROWN 0.05F        /* m of slot, that may save a move */
#define STRAIGHT_IN 0.3F   /* rad from a bay's direction */
#define MOST_DRIFT 0.15F   /* m from the plan, to which corrections may take a moving car */
#define NUDGE 0.02F        /* m by which a moving car's pose is corrected at a time */

void cornu_entry_begin(cornu_entry *entry, cornu_searching *search, const cornu_scene_store *scene)
{
    search->map.log.entered = search->map.log.count;
    *entry = (cornu_entry){.measured = search->map.log.count,
                           .goal = scene->goal,
                           .tolerated = FLT_MAX,
                           .planned_length = FLT_MAX,
                           .planned_low = search->slot.back.low};
}

/* Move all that is known of the street, and the car with it, so that the goal is where it was. The
 * car's ends move by `most` metres at most. */
static void hold_goal(const cornu_entry *entry, const cornu_vehicle *vehicle, float most,
                      cornu_entry_parts parts)
{
    cornu_slot *slot = &parts.search->slot;
    cornu_ping_log *log = &parts.search->map.log;
    const cornu_pose car = *parts.pose;
    const cornu_pose in_slot =
        cornu_pose_relative(cornu_view_to_world(slot->view, slot->goal), car);
    const cornu_offset error = cornu_pose_offset(car, cornu_pose_compose(entry->goal, in_slot));
    const float size =
        cornu_hypot(error.along, error.across) + (vehicle->wheelbase * cornu_abs(error.heading));
    const float share = (size > most) ? (most / size) : 1.0F;
    const cornu_pose corrected = cornu_pose_compose(
        car, (cornu_pose){share * error.along, share * error.across, share * error.heading});

    slot->view.pose = cornu_pose_compose(corrected, cornu_pose_relative(car, slot->view.pose));
    log->frame = cornu_pose_compose(corrected, cornu_pose_relative(car, log->frame));
    *parts.pose = corrected;
}

static bool runs_straight_in(const cornu_entry *entry, const cornu_slot *slot,
                             const cornu_move *move, cornu_pose car)
{
    return (slot->kind != CORNU_SLOT_KIND_PARALLEL) &&
           cornu_course_is_last_move(&move->tracking.course) &&
           (cornu_abs(cornu_wrap(car.heading - entry->goal.heading)) < STRAIGHT_IN);
}

static void post(cornu_entry *entry, const cornu_situation *now, const cornu_move *move,
                 cornu_entry_parts parts)
{
    cornu_refinement *job = &parts.mailbox->refinement;

    job->config = now->config;
    job->spec = parts.search->spec;
    job->log = parts.search->map.log;
    job->driven = entry->driven;
    job->slot = parts.search->slot;
    job->is_moving = move != NULL;
    if (move != NULL) {
        job->problem = cornu_scene_problem(parts.scene, now->config, *parts.pose);
        job->problem.start_curvature = now->odometry->curvature;
        job->move = move->tracking;
    }
    cornu_mailbox_post(parts.mailbox, CORNU_JOB_REFINEMENT);
    entry->asked = true;
    entry->measured = job->log.count;
    entry->measured_at = entry->driven;
}

static void take(cornu_entry *entry, const cornu_situation *now, const cornu_move *move,
                 cornu_entry_parts parts)
{
    const cornu_refinement *job = &parts.mailbox->refinement;
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float wanted = MARGIN_SHARE * job->spec.margin;

    entry->asked = false;
    if ((job->log.count + CORNU_LOG_HEADROOM) < parts.search->map.log.count) {
        return; /* it came so late that its pings may have been overwritten */
    }
    parts.search->slot = job->slot;
    if (move == NULL) {
        return;
    }
    if (job->clearance >= wanted) {
        entry->tolerated = FLT_MAX;
    } else if (job->clearance < (entry->tolerated - cornu_scaled(vehicle, WORSE))) {
        entry->tolerated = job->clearance;
        entry->must_halt = true;
    } else {
        /* The review has found nothing better. */
    }
    if (runs_straight_in(entry, &job->slot, move, *parts.pose) &&
        (cornu_course_drift(&move->tracking.course, vehicle) <
         cornu_min(move->drift_allowed, MOST_DRIFT))) {
        hold_goal(entry, vehicle, cornu_scaled(vehicle, NUDGE), parts);
    }
}

static void settle(cornu_entry *entry, const cornu_vehicle *vehicle, cornu_entry_parts parts)
{
    const cornu_slot *slot = &parts.search->slot;
    const float length = cornu_slot_sure_length(slot, vehicle, &parts.search->spec);

    hold_goal(entry, vehicle, FLT_MAX, parts);
    entry->has_grown = (slot->kind == CORNU_SLOT_KIND_PARALLEL) &&
                       ((length > (entry->planned_length + cornu_scaled(vehicle, GROWN))) ||
                        (slot->back.low && !entry->planned_low));
    entry->planned_length = entry->has_grown ? length : cornu_min(entry->planned_length, length);
    entry->planned_low = slot->back.low;
    entry->must_halt = false;
    entry->is_settled = true;
}

bool cornu_entry_step(cornu_entry *entry, const cornu_situation *now, const cornu_move *move,
                      cornu_entry_parts parts)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const bool is_due =
        (move == NULL) || (entry->driven > (entry->measured_at + cornu_scaled(vehicle, SPACING)));

    entry->is_settled = entry->is_settled && (move == NULL);
    entry->driven += cornu_abs(now->odometry->travel);
    if (!now->odometry->at_rest) {
        cornu_street_map_update(&parts.search->map, now->config, now->ranges);
    }
    if (entry->is_settled || cornu_mailbox_is_busy(parts.mailbox) ||
        !cornu_estimator_is_idle(&now->odometry->estimator)) {
        return false;
    }
    if (entry->asked) {
        take(entry, now, move, parts);
    } else if (is_due && (entry->measured != parts.search->map.log.count)) {
        post(entry, now, move, parts);
        return false;
    } else if (move == NULL) {
        settle(entry, vehicle, parts);
    } else {
        return false;
    }
    cornu_scene_take_slot(parts.scene, &parts.search->slot, vehicle, &parts.search->spec,
                          entry->driven > cornu_scaled(vehicle, SPACING));
    return true;
}
