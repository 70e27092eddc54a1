#include "supervisor/manoeuvre.h"

#include "supervisor/leaving.h"
#include "supervisor/transitions.h"

static void set_reason(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    manoeuvre->reason = reason;
    manoeuvre->reason_state = manoeuvre->state;
    manoeuvre->fault_count += cornu_reason_is_fault(reason) ? 1U : 0U;
}

static bool is_paused(const cornu_manoeuvre *manoeuvre)
{
    return manoeuvre->pause != CORNU_PAUSE_NONE;
}

static void take_transition(cornu_manoeuvre *manoeuvre, cornu_event event)
{
    const uint32_t conditions = (manoeuvre->intent.engaged ? CORNU_IF_ENGAGED : 0U) |
                                (manoeuvre->intent.searching ? CORNU_IF_SEARCHING : 0U) |
                                (is_paused(manoeuvre) ? CORNU_IF_PAUSED : 0U) |
                                (manoeuvre->search.listens ? CORNU_IF_LISTENING : 0U) |
                                ((manoeuvre->reason != CORNU_REASON_NONE) ? CORNU_IF_FAILED : 0U);

    manoeuvre->state = cornu_next_state(manoeuvre->state, event, conditions);
    manoeuvre->elapsed = 0.0F;
}

bool cornu_manoeuvre_is_active(const cornu_manoeuvre *manoeuvre)
{
    return (manoeuvre->state != CORNU_STATE_PASSIVE) && (manoeuvre->state != CORNU_STATE_PARKED) &&
           (manoeuvre->state != CORNU_STATE_ABORTED);
}

cornu_control cornu_manoeuvre_control(const cornu_manoeuvre *manoeuvre)
{
    const bool asks = is_paused(manoeuvre) || (manoeuvre->prompt == CORNU_ACTION_CONFIRM);
    return (cornu_control){cornu_manoeuvre_is_active(manoeuvre), manoeuvre->intent.automatic, asks};
}

bool cornu_reason_is_fault(cornu_reason reason)
{
    return ((reason >= CORNU_REASON_WHEEL_TIMEOUT) && (reason != CORNU_REASON_DRIVER_OVERRIDE)) ||
           (reason == CORNU_REASON_BUS_LOST) || (reason == CORNU_REASON_HANDSHAKE_TIMEOUT) ||
           (reason == CORNU_REASON_NO_PROGRESS);
}

void cornu_manoeuvre_change_scene(cornu_manoeuvre *manoeuvre, cornu_pose pose)
{
    const cornu_pose origin = {0.0F, 0.0F, 0.0F};

    cornu_guard_move(&manoeuvre->guard, pose, origin);
    cornu_guard_take_scene(&manoeuvre->guard);
    cornu_planning_reset(&manoeuvre->planning);
    cornu_move_cancel(&manoeuvre->move);
    cornu_searching_forget_slot(&manoeuvre->search);
}

void cornu_manoeuvre_stand_by(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    if (!cornu_reason_is_fault(manoeuvre->reason)) {
        manoeuvre->state = CORNU_STATE_PASSIVE;
        manoeuvre->reason = reason;
    }
}

void cornu_manoeuvre_begin(cornu_manoeuvre *manoeuvre, cornu_press request, cornu_reason refusal)
{
    manoeuvre->request = request;
    manoeuvre->intent = (cornu_intent){.automatic = request.mode == (uint32_t)CORNU_MODE_AUTOMATIC};
    manoeuvre->pause = CORNU_PAUSE_NONE;
    cornu_planning_reset(&manoeuvre->planning);
    cornu_move_cancel(&manoeuvre->move);
    cornu_guard_begin(&manoeuvre->guard);
    set_reason(manoeuvre, refusal);
    take_transition(manoeuvre,
                    (refusal == CORNU_REASON_NONE) ? CORNU_EVENT_START : CORNU_EVENT_ABORT);
}

void cornu_manoeuvre_abort(cornu_manoeuvre *manoeuvre, cornu_reason reason)
{
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->reason == CORNU_REASON_NONE)) {
        set_reason(manoeuvre, reason);
        manoeuvre->intent.speed = 0.0F;
        manoeuvre->prompt = CORNU_ACTION_TAKE_OVER;
        take_transition(manoeuvre, CORNU_EVENT_ABORT);
    }
}

void cornu_manoeuvre_correct(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                             cornu_scene_store *scene, cornu_pose *pose)
{
    const cornu_state state = manoeuvre->state;
    const bool is_moving = (state == CORNU_STATE_DRIVING) || (state == CORNU_STATE_HALTING);
    const cornu_entry_parts parts = {&manoeuvre->search, scene, &manoeuvre->mailbox, pose};
    const cornu_pose before = *pose;

    if (!manoeuvre->search.accepted || !(is_moving || (state == CORNU_STATE_PLANNING)) ||
        !cornu_entry_step(&manoeuvre->entry, now, is_moving ? &manoeuvre->move : NULL, parts)) {
        return;
    }
    if ((pose->x != before.x) || (pose->y != before.y)) {
        cornu_guard_move(&manoeuvre->guard, before, *pose);
    }
    cornu_guard_take_scene(&manoeuvre->guard);
}

/* Show the guard the path ahead, and what the sensors should hear along it. */
static void guard_path(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                       const cornu_scene_store *scene)
{
    const cornu_move *move = &manoeuvre->move;
    cornu_stretch stretch = {.start = now->odometry->pose};
    const bool active = cornu_manoeuvre_is_active(manoeuvre);
    cornu_expected_echoes expected = {.edges = scene->edges,
                                      .count = scene->edge_count - scene->detour_edges,
                                      .measured =
                                          manoeuvre->search.accepted || scene->order.leaves};
    bool has_map = scene->valid && !scene->order.pending;
    cornu_edge street[CORNU_STREET_EDGES];

    if (active && manoeuvre->intent.searching && !manoeuvre->search.listens) {
        stretch.travel = FLT_MAX;
        stretch.curvature = manoeuvre->search.curvature;
        expected = cornu_searching_outline(&manoeuvre->search, now, street);
        has_map = true;
    } else if (active && move->pending && (manoeuvre->state != CORNU_STATE_PLANNING)) {
        stretch.travel = move->tracking.course.direction * cornu_max(move->remaining, 0.0F);
        stretch.course = &move->tracking.course;
    } else {
        /* A new plan may lead anywhere. */
    }
    cornu_guard_step(&manoeuvre->guard, now, stretch, manoeuvre->intent.automatic,
                     has_map ? &expected : NULL);
}

static cornu_outcome plan(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          cornu_scene_store *scene)
{
    const cornu_planning_order order = {manoeuvre->request, scene,
                                        manoeuvre->search.accepted && manoeuvre->entry.has_grown,
                                        manoeuvre->guard.detours > 0U};
    const bool scene_is_free = !cornu_mailbox_is_busy(&manoeuvre->mailbox);
    const bool listens = scene->order.pending && scene->order.listens;

    if (!manoeuvre->intent.engaged && !now->odometry->at_rest && !listens) {
        return cornu_fail(CORNU_REASON_NOT_AT_REST); /* the driver has not waited */
    }
    if (scene_is_free && scene->order.pending && scene->order.leaves) {
        const cornu_reason refusal = cornu_leaving_begin(scene, now);
        cornu_guard_take_scene(&manoeuvre->guard);
        return cornu_stay_or_fail(CORNU_ACTION_WAIT, refusal != CORNU_REASON_NONE, refusal);
    }
    if (scene_is_free && scene->order.pending) {
        manoeuvre->intent.searching = true;
        manoeuvre->intent.automatic = manoeuvre->intent.automatic && !listens;
        cornu_searching_begin(&manoeuvre->search, now, scene, manoeuvre->request);
        return cornu_report(CORNU_EVENT_SEARCH_BEGUN, CORNU_ACTION_WAIT);
    }
    if (manoeuvre->search.accepted && !manoeuvre->entry.is_settled) {
        return cornu_stay_or_fail(CORNU_ACTION_WAIT, manoeuvre->elapsed > CORNU_ANSWER_TIMEOUT,
                                  CORNU_REASON_NO_PLAN);
    }
    if (scene_is_free && !order.detour) { /* what blocked an earlier request may have gone */
        scene->edge_count -= scene->detour_edges;
        scene->detour_edges = 0U;
    }
    return cornu_planning_step(&manoeuvre->planning, now, manoeuvre->elapsed, &order,
                               &manoeuvre->mailbox, &manoeuvre->move);
}

static cornu_outcome stay_paused(const cornu_manoeuvre *manoeuvre, const cornu_situation *now)
{
    if (!is_paused(manoeuvre) && now->odometry->at_rest) {
        return cornu_report(CORNU_EVENT_START, CORNU_ACTION_WAIT);
    }
    return cornu_stay_or_fail(CORNU_ACTION_WAIT, manoeuvre->elapsed > CORNU_PAUSE_TIMEOUT,
                              CORNU_REASON_PAUSE_TIMEOUT);
}

static cornu_outcome run_state(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                               cornu_scene_store *scene, bool starts)
{
    const float elapsed = manoeuvre->elapsed;
    const bool blocked = cornu_guard_is_blocked(&manoeuvre->guard);
    const bool must_stop = is_paused(manoeuvre) || blocked;
    cornu_intent *intent = &manoeuvre->intent;
    cornu_move *move = &manoeuvre->move;
    cornu_outcome outcome;

    switch (manoeuvre->state) {
    case CORNU_STATE_PLANNING:
        outcome = plan(manoeuvre, now, scene);
        break;
    case CORNU_STATE_ENGAGING:
        outcome = cornu_handover_engage(&manoeuvre->handover, now, elapsed, intent);
        break;
    case CORNU_STATE_SEARCHING:
        outcome = cornu_searching_step(&manoeuvre->search, now, scene, &manoeuvre->mailbox,
                                       is_paused(manoeuvre), blocked, intent);
        intent->speed = cornu_guard_search_speed(&manoeuvre->guard, intent->speed);
        break;
    case CORNU_STATE_OFFERING:
        outcome = cornu_searching_offer(&manoeuvre->search, now, elapsed, starts, scene, intent);
        if (manoeuvre->search.accepted) {
            cornu_entry_begin(&manoeuvre->entry, &manoeuvre->search, scene);
        }
        break;
    case CORNU_STATE_SHIFTING:
        outcome = cornu_move_shift(move, now, elapsed, must_stop, intent);
        if ((outcome.event == CORNU_EVENT_READY) && !cornu_guard_is_ready(&manoeuvre->guard)) {
            outcome = cornu_stay(outcome.prompt);
        }
        break;
    case CORNU_STATE_DRIVING:
        outcome = cornu_move_drive(move, now, elapsed,
                                   must_stop ||
                                       (manoeuvre->search.accepted && manoeuvre->entry.must_halt),
                                   cornu_guard_speed(now, move->tracking.course.direction), intent);
        break;
    case CORNU_STATE_HALTING:
        outcome = cornu_move_halt(move, now, elapsed, intent);
        break;
    case CORNU_STATE_WAITING:
        outcome = is_paused(manoeuvre)
                      ? cornu_report(CORNU_EVENT_STOP, CORNU_ACTION_WAIT)
                      : cornu_guard_wait(&manoeuvre->guard, now, elapsed, starts, scene);
        break;
    case CORNU_STATE_PAUSED:
        outcome = stay_paused(manoeuvre, now);
        break;
    case CORNU_STATE_RELEASING:
        outcome = cornu_handover_release(&manoeuvre->handover, now, elapsed,
                                         manoeuvre->reason == CORNU_REASON_NONE, intent);
        break;
    case CORNU_STATE_PARKED:
        outcome = cornu_stay(CORNU_ACTION_DONE);
        break;
    case CORNU_STATE_ABORTED:
        outcome = cornu_stay(CORNU_ACTION_TAKE_OVER);
        break;
    default:
        outcome = cornu_stay(CORNU_ACTION_NONE);
        break;
    }
    return outcome;
}

/* Whatever pauses the car, only a start that comes after it lets the car go on. */
static void obey(cornu_manoeuvre *manoeuvre, const cornu_driver_demand *driver, bool listens)
{
    const cornu_button button = driver->press.button;

    if (button == CORNU_BUTTON_ABORT) {
        cornu_manoeuvre_abort(manoeuvre, CORNU_REASON_ABORT_REQUESTED);
    }
    if (!cornu_manoeuvre_is_active(manoeuvre) || (manoeuvre->state == CORNU_STATE_RELEASING)) {
        manoeuvre->pause = CORNU_PAUSE_NONE; /* the driver may get out of a car that is parked */
    } else if ((driver->abort == CORNU_REASON_ACCELERATOR_PEDAL) && listens) {
        /* The pedals are still the driver's. */
    } else if (driver->abort != CORNU_REASON_NONE) {
        cornu_manoeuvre_abort(manoeuvre, driver->abort);
    } else if ((driver->pause != CORNU_PAUSE_NONE) || (button == CORNU_BUTTON_START)) {
        manoeuvre->pause = driver->pause;
    } else {
        /* Nothing new from the driver. */
    }
}

void cornu_manoeuvre_step(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                          cornu_scene_store *scene, const cornu_driver_demand *driver)
{
    obey(manoeuvre, driver, scene->order.pending && scene->order.listens);
    manoeuvre->elapsed += now->seconds;
    manoeuvre->intent.speed = 0.0F;
    manoeuvre->intent.drift = 0.0F;
    if (cornu_manoeuvre_is_active(manoeuvre) && (manoeuvre->planning.count > 0U)) {
        cornu_move_follow(&manoeuvre->move, now);
    }
    guard_path(manoeuvre, now, scene);

    const cornu_outcome outcome =
        run_state(manoeuvre, now, scene, driver->press.button == CORNU_BUTTON_START);
    manoeuvre->prompt = outcome.prompt;
    if (outcome.event == CORNU_EVENT_ABORT) {
        cornu_manoeuvre_abort(manoeuvre, outcome.reason);
    } else if (outcome.event != CORNU_EVENT_NONE) {
        take_transition(manoeuvre, outcome.event);
    } else {
        /* The state goes on. */
    }
}

float cornu_manoeuvre_remaining(const cornu_manoeuvre *manoeuvre)
{
    if (manoeuvre->reason != CORNU_REASON_NONE) {
        return 0.0F;
    }
    if (manoeuvre->state == CORNU_STATE_SEARCHING) {
        return manoeuvre->search.remaining;
    }
    return manoeuvre->move.pending ? manoeuvre->move.remaining : 0.0F;
}
