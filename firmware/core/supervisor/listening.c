#include "supervisor/listening.h"

#include "supervisor/states.h"

#define MOST_DETOURS 2U

void cornu_search_for_slot(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                           cornu_scene_store *scene)
{
    cornu_intent *intent = &manoeuvre->intent;
    cornu_searching *searching = &manoeuvre->search;

    intent->gear = CORNU_GEAR_DRIVE;
    const bool in_gear = cornu_is_in_gear(manoeuvre, now);
    const cornu_search_result result = cornu_searching_step(
        searching, now, scene, &manoeuvre->mailbox, !in_gear || manoeuvre->pause_wanted,
        cornu_vigilance_is_blocked(&manoeuvre->vigilance));
    const bool should_move = searching->speed > 0.0F;

    intent->speed = searching->speed;
    intent->steer = cornu_atan(now->config->vehicle.wheelbase * searching->curvature);
    manoeuvre->remaining = searching->remaining;
    manoeuvre->resting =
        (should_move && now->odometry->at_rest) ? (manoeuvre->resting + now->seconds) : 0.0F;
    manoeuvre->action = should_move ? CORNU_ACTION_DRIVE : CORNU_ACTION_STOP;
    if (result == CORNU_SEARCH_FOUND) {
        cornu_enter_state(manoeuvre, CORNU_STATE_OFFERING);
    } else if (result == CORNU_SEARCH_FAILED) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_NO_SLOT);
    } else if (in_gear && !manoeuvre->pause_wanted) {
        manoeuvre->state_seconds = 0.0F; /* so that it times each wait for the gear or the driver */
        cornu_mind_progress(manoeuvre);
    } else if (in_gear || !intent->automatic) {
        manoeuvre->action = in_gear ? CORNU_ACTION_STOP : CORNU_ACTION_SELECT_GEAR;
        cornu_abort_after(manoeuvre, CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
    } else {
        cornu_abort_after(manoeuvre, CORNU_SHIFT_TIMEOUT, CORNU_REASON_WRONG_DIRECTION);
    }
}

void cornu_offer_slot(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                      cornu_scene_store *scene, cornu_button button)
{
    (void)cornu_steer_at_rest(&manoeuvre->intent, now, 0.0F);
    manoeuvre->action = CORNU_ACTION_CONFIRM;
    if ((button == CORNU_BUTTON_START) && now->odometry->at_rest) {
        scene->order.pending = false;
        manoeuvre->search.slot.finding = CORNU_FINDING_CHOSEN;
        manoeuvre->intent.searching = false;
        manoeuvre->found_slot = true;
        cornu_vigilance_forget(&manoeuvre->vigilance);
        cornu_correction_begin(&manoeuvre->correction, &manoeuvre->search.slot);
        cornu_enter_state(manoeuvre, CORNU_STATE_PLANNING);
    }
    cornu_abort_after(manoeuvre, CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

void cornu_wait_for_way(cornu_manoeuvre *manoeuvre, cornu_scene_store *scene)
{
    const uint32_t known = scene->edge_count - scene->stranger_edges;

    if (!cornu_vigilance_is_blocked(&manoeuvre->vigilance)) {
        cornu_enter_state(manoeuvre, CORNU_STATE_PLANNING);
    } else if (manoeuvre->state_seconds <= CORNU_PATIENCE) {
        /* It may yet go away. */
    } else if (manoeuvre->detours < MOST_DETOURS) {
        scene->stranger_edges = cornu_strangers_outline(
            &manoeuvre->vigilance.strangers, &scene->edges[known], CORNU_MAX_SCENE_EDGES - known);
        scene->edge_count = known + scene->stranger_edges;
        manoeuvre->detours++;
        manoeuvre->vigilance.alarm = 0.0F;
        cornu_enter_state(manoeuvre, CORNU_STATE_PLANNING);
    } else {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_OBSTRUCTED);
    }
}

void cornu_keep_watch(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                      const cornu_scene_store *scene)
{
    const cornu_course *course = &manoeuvre->tracking.course;
    cornu_way way = {.start = now->odometry->pose};
    cornu_known_things known = {scene->edges, scene->edge_count - scene->stranger_edges, FLT_MAX};
    cornu_edge street[CORNU_STREET_EDGES];

    if (manoeuvre->intent.searching) {
        way.travel = FLT_MAX;
        way.curvature = manoeuvre->search.curvature;
        known = cornu_searching_outline(&manoeuvre->search, now, street);
    } else if (manoeuvre->on_course && (manoeuvre->state != CORNU_STATE_PLANNING)) {
        way.travel = course->direction * cornu_max(manoeuvre->remaining, 0.0F);
        way.course = course;
    } else {
        /* A new plan may lead elsewhere. */
    }
    cornu_vigilance_step(&manoeuvre->vigilance, now, way, &known);
}

void cornu_correct_by_ranges(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                             cornu_scene_store *scene, cornu_pose *pose)
{
    cornu_slot *slot = &manoeuvre->search.slot;

    if (!manoeuvre->found_slot) {
        return;
    }
    if (manoeuvre->state == CORNU_STATE_DRIVING) {
        if (!now->odometry->at_rest) {
            cornu_correction_update(&manoeuvre->correction, slot, now->config, now->ranges,
                                    now->odometry->travel);
        }
    } else if ((manoeuvre->state == CORNU_STATE_HALTING) && now->odometry->at_rest) {
        cornu_correction_apply(&manoeuvre->correction, slot, pose);
        cornu_scene_take_slot(scene, slot, &now->config->vehicle, true);
    } else {
        /* Nothing new is heard from a standing car. */
    }
}
