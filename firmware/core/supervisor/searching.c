#include "supervisor/searching.h"

#include <string.h>

#include "control/pace.h"
#include "geometry/outline.h"
#include "geometry/path.h"
#include "sense/clock.h"
#include "sense/scale.h"
#include "supervisor/actuation.h"
#include "supervisor/guard.h"
#include "supervisor/planning.h"

#define DETECTION_SPACING 0.25F /* m */
#define FIRST_PINGS 0.6F        /* m that a sensor travels before its first echo is in the map */
#define EMPTY_STREET 30.0F      /* m without an echo from the row's side that end a search */
#define ACCELERATION 1.2F       /* m/s^2, up or down */
#define DRIVER_MARGIN 1.25F     /* a driver runs up to a quarter over the speed that is shown */
#define BRAKING_POINT 0.05F     /* m before the start point */
#define START_TOLERANCE 0.4F    /* m: a car that stands this near need not go on */
#define MOST_MOVES 40U          /* a slot that takes more is not worth offering */
/* Beyond the start point: a driver who goes on wants another slot. */
#define DECLINING_LENGTHS 6.0F
#define UNKNOWN_ROW_WIDTHS 0.83F /* from the middle of the car: the nearest that a row may be */
#define CLOSE_WIDTHS 0.28F       /* nearer than any row that the car follows */
#define KERB_HEIGHT 0.15F        /* m: the most that answers without a second echo */
#define STREET_REACH 20.0F       /* m */

/* Metres that a slot must have beyond the car and its margins. A driver needs room to miss. */
#define PARALLEL_SPARE 0.36F
#define DRIVER_SPARE 0.5F
#define BAY_SPARE 0.25F
#define ANGLED_SPARE 0.38F /* one of its sides is only guessed */

/* The share of the play that a side in doubt may take up. Along a kerb every centimetre costs
 * moves, and far more of them without steering at standstill. */
#define BAY_CAUTION 0.35F
#define KERBSIDE_CAUTION 0.25F
#define ROLLING_CAUTION 0.05F

static bool is_automatic(const cornu_searching *search)
{
    return search->request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
}

static cornu_view row_view(const cornu_searching *search)
{
    return (cornu_view){search->street.row.line, search->spec.side};
}

static void post_detection(cornu_searching *search, const cornu_situation *now,
                           cornu_mailbox *mailbox)
{
    cornu_slot_detection *detection = &mailbox->detection;

    /* Until the rear sensor reaches where the front one began, the map has a hole between them. */
    const bool judges =
        !search->has_start && (search->driven > (now->config->vehicle.length + FIRST_PINGS));

    cornu_slot_detection_take_map(detection, &search->map);
    detection->config = now->config;
    detection->car = now->odometry->pose;
    detection->spec = search->spec;
    detection->scope = judges ? CORNU_SCOPE_GAP : CORNU_SCOPE_ROW;
    if (search->is_final) {
        detection->scope = CORNU_SCOPE_FINAL;
    }
    detection->street = search->street;
    cornu_mailbox_post(mailbox, CORNU_JOB_DETECTION);
    search->asked = true;
    search->detected_at = search->driven;
}

static void post_trial_plan(cornu_searching *search, const cornu_situation *now,
                            cornu_scene_store *scene, cornu_mailbox *mailbox)
{
    const cornu_pose start = search->is_final ? now->odometry->pose : search->start;
    cornu_review *review = &mailbox->review;

    cornu_scene_take_slot(scene, &search->slot, &now->config->vehicle, &search->spec, false);
    review->problem = cornu_scene_problem(scene, now->config, start);
    cornu_planning_prepare_trial(review, now, search->request);
    cornu_mailbox_post(mailbox, CORNU_JOB_REVIEW);
    search->asked = true;
}

static void reject_slot(cornu_searching *search, cornu_finding finding)
{
    search->slot.finding = finding;
    search->street.judged_to = search->slot_end;
    search->has_start = false;
    search->is_final = false;
}

/* True if there is now a slot to plan for. */
static bool take_detection(cornu_searching *search, const cornu_slot_detection *detection)
{
    if ((search->map.log.count - detection->log.count) > CORNU_LOG_HEADROOM) {
        return false; /* it came so late that its pings may have been overwritten */
    }
    for (uint32_t i = 0U; i < detection->echo_count; i++) {
        search->echoes[search->echo_count % CORNU_SHOWN_ECHOES] = detection->echoes[i];
        search->echo_count++;
    }
    search->street = detection->street;
    search->road = detection->road;
    search->likelihood = detection->likelihood;
    if (detection->slot.finding == CORNU_FINDING_NONE) {
        if (search->is_final) {
            reject_slot(search, CORNU_FINDING_TOO_SHORT);
        }
        return false;
    }
    const float road = search->has_start ? search->slot.road : FLT_MAX;

    search->slot = detection->slot;
    search->slot.road = cornu_min(search->slot.road, road);
    search->slot_end = detection->slot_end;
    search->slot_number += search->has_start ? 0U : 1U;
    if (detection->slot.finding != CORNU_FINDING_FITS) {
        reject_slot(search, detection->slot.finding);
    } else if (!search->has_start) {
        search->has_start = true;
        search->start = detection->start;
    } else {
        /* The same slot, measured again. */
    }
    return search->has_start;
}

/* Take the last job's result and post the next job. True once the car stands beside a slot that it
 * can enter. */
static bool exchange_jobs(cornu_searching *search, const cornu_situation *now,
                          cornu_scene_store *scene, cornu_mailbox *mailbox, bool has_arrived)
{
    const cornu_review *trial = &mailbox->review;
    const bool answered = search->asked;

    search->asked = false;
    if (!answered) {
        search->is_final = has_arrived;
        if (has_arrived || (search->driven > (search->detected_at + DETECTION_SPACING))) {
            post_detection(search, now, mailbox);
        }
    } else if (mailbox->job == CORNU_JOB_DETECTION) {
        if (take_detection(search, &mailbox->detection)) {
            post_trial_plan(search, now, scene, mailbox);
        }
    } else if ((trial->decision != CORNU_DECISION_NEW_PLAN) ||
               (cornu_path_moves(&trial->path) > MOST_MOVES)) {
        const bool cut_short = (trial->decision == CORNU_DECISION_GIVE_UP) && trial->out_of_memory;
        reject_slot(search, cut_short ? CORNU_FINDING_OUT_OF_MEMORY : CORNU_FINDING_NO_WAY_IN);
    } else {
        return search->is_final;
    }
    return false;
}

static void drive_on(cornu_searching *search, const cornu_situation *now, bool stop)
{
    const cornu_street_ahead street = {
        &search->spec, search->street.row, &search->map,
        search->road,  search->cruise,     search->has_start ? 1.0F : search->likelihood};
    const cornu_behaviour blend = cornu_follow_row(&search->following, now, &street);
    const float stride = ACCELERATION * CORNU_STEP_SECONDS;
    float speed = cornu_clamp(blend.speed, search->speed - stride, search->speed + stride);

    if (is_automatic(search)) {
        speed = cornu_min(speed,
                          cornu_pace_to_stop(now->config, now->odometry->speed, search->remaining));
    }
    search->speed = stop ? 0.0F : speed;
    if (!stop) {
        search->curvature = blend.curvature;
    }
}

/* The distance to the start point, or to where the search ends. */
static float distance_left(const cornu_searching *search, cornu_pose car)
{
    if (search->has_start) {
        return -cornu_pose_relative(search->start, car).x;
    }
    return cornu_min(CORNU_LOG_REACH - cornu_hypot(car.x, car.y),
                     (search->mapped_at + EMPTY_STREET) - search->driven);
}

bool cornu_can_search(const cornu_config *config, const cornu_search_order *order)
{
    return cornu_side_sensor(config, order->side, true) < CORNU_MAX_SONARS;
}

static cornu_slot_spec spec_of(const cornu_situation *now, const cornu_scene_store *scene,
                               bool automatic)
{
    const cornu_config *config = now->config;
    const cornu_shape shape = cornu_config_shape(config);
    const cornu_body body = cornu_bounding_body(&config->vehicle, &shape);
    const bool parallel = scene->order.kind == CORNU_SLOT_KIND_PARALLEL;
    const float parallel_spare = automatic ? PARALLEL_SPARE : DRIVER_SPARE;
    const float bay_spare =
        (scene->order.kind == CORNU_SLOT_KIND_ANGLED) ? ANGLED_SPARE : BAY_SPARE;
    const float parallel_caution = scene->standstill_steering ? KERBSIDE_CAUTION : ROLLING_CAUTION;

    return (cornu_slot_spec){
        .kind = scene->order.kind,
        .side = scene->order.side,
        .margin = scene->margin,
        .least_spare = (2.0F * scene->margin) +
                       cornu_scaled(&config->vehicle, parallel ? parallel_spare : bay_spare),
        .mirrors = cornu_max(body.half_width - (0.5F * config->vehicle.width), 0.0F),
        .caution = parallel ? parallel_caution : BAY_CAUTION,
        .clears_kerbs = (config->tyre_width > 0.0F) &&
                        (config->ground_clearance >= cornu_scaled(&config->vehicle, KERB_HEIGHT)),
        .knows_sound = now->ranges->tempered};
}

void cornu_searching_begin(cornu_searching *search, const cornu_situation *now,
                           cornu_scene_store *scene, cornu_press request)
{
    const cornu_search_order *order = &scene->order;
    const cornu_pose car = now->odometry->pose;
    const bool automatic = request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
    const float asked = cornu_min(order->speed, CORNU_TOP_SEARCH_SPEED);

    (void)memset(search, 0, sizeof *search);
    search->request = request;
    search->listens = order->listens;
    search->spec = spec_of(now, scene, automatic);
    search->cruise = automatic ? cornu_guard_cruise(now, asked) : (asked * (1.0F / DRIVER_MARGIN));
    search->road = STREET_REACH;
    cornu_street_map_begin(&search->map, now->config, order->side, cornu_scene_lend(scene));
    search->map.wants_corners = order->kind == CORNU_SLOT_KIND_ANGLED;

    const float rearmost =
        now->config->sonars[cornu_side_sensor(now->config, order->side, false)].mount.x;
    search->street.row.line = car;
    search->street.judged_to =
        cornu_view_point_to_world(row_view(search), rearmost + FIRST_PINGS, 0.0F);
}

static void map_street(cornu_searching *search, const cornu_situation *now)
{
    const cornu_odometry *odometry = now->odometry;

    /* A driver may stop far beyond the slot, whose pings must not leave the log meanwhile. */
    if (!search->has_start || (search->remaining > (-0.5F * now->config->vehicle.length))) {
        cornu_street_map_update(&search->map, now->config, now->ranges);
    }
    search->driven += odometry->travel;
    if (search->mapped != search->map.echoes) {
        search->mapped = search->map.echoes;
        search->mapped_at = search->driven;
    }
    search->remaining = distance_left(search, odometry->pose);
}

/* An abort means that there is no slot. */
static cornu_event look_for_slot(cornu_searching *search, const cornu_situation *now,
                                 cornu_scene_store *scene, cornu_mailbox *mailbox, bool has_arrived)
{
    search->unanswered =
        cornu_mailbox_is_busy(mailbox) ? (search->unanswered + now->seconds) : 0.0F;
    if ((has_arrived && !search->has_start) || (search->unanswered > CORNU_ANSWER_TIMEOUT)) {
        return CORNU_EVENT_ABORT;
    }
    if (!cornu_mailbox_is_busy(mailbox) && cornu_estimator_is_idle(&now->odometry->estimator) &&
        exchange_jobs(search, now, scene, mailbox, has_arrived)) {
        return CORNU_EVENT_SLOT_FOUND;
    }
    return CORNU_EVENT_NONE;
}

/* Map the street and choose speed and curvature. */
static cornu_event advance(cornu_searching *search, const cornu_situation *now,
                           cornu_scene_store *scene, cornu_mailbox *mailbox, bool hold,
                           bool blocked)
{
    const cornu_odometry *odometry = now->odometry;

    map_street(search, now);
    search->blocked = (blocked && odometry->at_rest) ? (search->blocked + now->seconds) : 0.0F;

    const bool is_over =
        (search->blocked > CORNU_OBSTACLE_TIMEOUT) || search->is_final ||
        (search->remaining < (odometry->at_rest ? START_TOLERANCE : BRAKING_POINT));
    drive_on(search, now, hold || blocked || is_over);
    return look_for_slot(search, now, scene, mailbox, is_over && odometry->at_rest);
}

/* The driver steers and drives, and is told to stop once there is a slot. */
static cornu_outcome listen(cornu_searching *search, const cornu_situation *now,
                            cornu_scene_store *scene, cornu_mailbox *mailbox)
{
    const cornu_pose car = now->odometry->pose;

    map_street(search, now);
    if (search->has_start && !search->asked &&
        (search->remaining < (-DECLINING_LENGTHS * now->config->vehicle.length))) {
        const cornu_pose sensor =
            cornu_pose_compose(car, now->config->sonars[search->map.front_sensor].mount);

        search->slot_end = (cornu_point){sensor.x, sensor.y};
        search->mapped_at = search->driven;
        reject_slot(search, CORNU_FINDING_FITS);
        search->remaining = distance_left(search, car);
    }
    const bool has_arrived =
        search->has_start ? now->odometry->at_rest : (search->remaining < 0.0F);
    const cornu_event event = look_for_slot(search, now, scene, mailbox, has_arrived);

    if ((event == CORNU_EVENT_ABORT) || (now->ranges->fault != CORNU_REASON_NONE)) {
        return cornu_fail((event == CORNU_EVENT_ABORT) ? CORNU_REASON_NO_SLOT : now->ranges->fault);
    }
    return cornu_report(event, search->has_start ? CORNU_ACTION_STOP : CORNU_ACTION_NONE);
}

cornu_outcome cornu_searching_step(cornu_searching *search, const cornu_situation *now,
                                   cornu_scene_store *scene, cornu_mailbox *mailbox, bool paused,
                                   bool blocked, cornu_intent *intent)
{
    intent->gear = CORNU_GEAR_DRIVE;
    if (search->listens) {
        return listen(search, now, scene, mailbox);
    }
    const bool in_gear = cornu_is_in_gear(intent, now);
    const bool hold = paused || !in_gear;
    const cornu_event event = advance(search, now, scene, mailbox, hold, blocked);
    const bool should_move = search->speed > 0.0F;
    const cornu_action prompt = should_move ? CORNU_ACTION_DRIVE : CORNU_ACTION_STOP;

    intent->speed = search->speed;
    intent->steer = cornu_calibrated_steer(&now->odometry->estimator.calibration,
                                           &now->config->vehicle, search->curvature);
    search->stalled =
        (should_move && now->odometry->at_rest) ? (search->stalled + now->seconds) : 0.0F;
    search->held = hold ? (search->held + now->seconds) : 0.0F;
    if (event != CORNU_EVENT_NONE) {
        return (event == CORNU_EVENT_ABORT) ? cornu_fail(CORNU_REASON_NO_SLOT)
                                            : cornu_report(event, prompt);
    }
    if (!hold) {
        return cornu_check_progress(intent, now, search->stalled, prompt);
    }
    if (!in_gear && intent->automatic) {
        return cornu_stay_or_fail(prompt, search->held > CORNU_SHIFT_TIMEOUT,
                                  CORNU_REASON_WRONG_DIRECTION);
    }
    return cornu_stay_or_fail(in_gear ? CORNU_ACTION_STOP : CORNU_ACTION_SELECT_GEAR,
                              search->held > CORNU_PAUSE_TIMEOUT, CORNU_REASON_PAUSE_TIMEOUT);
}

cornu_outcome cornu_searching_offer(cornu_searching *search, const cornu_situation *now,
                                    float elapsed, bool accepts, cornu_scene_store *scene,
                                    cornu_intent *intent)
{
    if (search->listens && !now->odometry->at_rest) {
        search->is_final = false;
        return cornu_report(CORNU_EVENT_SEARCH_BEGUN, CORNU_ACTION_STOP);
    }
    (void)cornu_steer_at_rest(intent, now, 0.0F);
    if (!accepts || !now->odometry->at_rest) {
        return cornu_stay_or_fail(CORNU_ACTION_CONFIRM, elapsed > CORNU_PAUSE_TIMEOUT,
                                  CORNU_REASON_PAUSE_TIMEOUT);
    }
    scene->order.pending = false;
    intent->searching = false;
    intent->automatic = is_automatic(search);
    search->slot.finding = CORNU_FINDING_CHOSEN;
    search->accepted = true;
    return cornu_report(CORNU_EVENT_START, CORNU_ACTION_CONFIRM);
}

void cornu_searching_forget_slot(cornu_searching *search)
{
    search->accepted = false;
    search->slot_number = 0U;
}

/* How far a side sensor's echo is from the middle of the car. */
static float heard_aside(const cornu_situation *now, uint32_t sensor)
{
    return (sensor < CORNU_MAX_SONARS) ? (cornu_abs(now->config->sonars[sensor].mount.y) +
                                          now->ranges->sensors[sensor].echo)
                                       : CORNU_NO_ECHO;
}

cornu_expected_echoes cornu_searching_outline(const cornu_searching *search,
                                              const cornu_situation *now,
                                              cornu_edge edges[CORNU_STREET_EDGES])
{
    const cornu_view row = row_view(search);
    const float car = cornu_view_to_local(row, now->odometry->pose).y;
    const float near = car + heard_aside(now, search->map.front_sensor);
    const float levels[CORNU_STREET_EDGES] = {
        search->street.row.known
            ? cornu_min(near, 0.0F)
            : cornu_min(near, car + (UNKNOWN_ROW_WIDTHS * now->config->vehicle.width)),
        cornu_max(car - heard_aside(now, search->map.far_sensor), -search->road)};

    for (uint32_t i = 0U; i < CORNU_STREET_EDGES; i++) {
        edges[i] = (cornu_edge){cornu_view_point_to_world(row, -STREET_REACH, levels[i]),
                                cornu_view_point_to_world(row, STREET_REACH, levels[i])};
    }
    const bool rear_is_mapped =
        search->street.row.known && (search->driven > now->config->vehicle.length);
    return (cornu_expected_echoes){edges, CORNU_STREET_EDGES, true,
                                   rear_is_mapped ? 0.0F : -FLT_MAX,
                                   CLOSE_WIDTHS * now->config->vehicle.width};
}
