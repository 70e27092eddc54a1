#include "supervisor/searching.h"

#include <string.h>

#include "control/behaviours.h"
#include "control/pace.h"
#include "geometry/path.h"
#include "sense/clock.h"
#include "supervisor/vigilance.h"

#define SURVEY_EVERY 0.25F /* m */
#define FIRST_PINGS 0.6F   /* m that a sensor travels before its first echo is in the map */
#define EMPTY_STREET 30.0F /* m without an echo from the row's side that end a search */
#define ACCELERATION 1.2F  /* m/s^2, up or down */
#define DRIVER_SHARE 0.8F  /* of the speed: a driver runs up to a quarter over what is shown */
#define AT_MARK 0.05F      /* m */
#define NEAR_MARK 0.4F     /* m: a car that stands this near need not go on */
#define MOST_MOVES 30U     /* a slot that takes more is not worth offering */
#define CLOSE_WIDTHS 0.28F /* nearer than any row that the car follows */
#define STREET_REACH 20.0F /* m */

/* Metres that a slot must have beyond the car and its margins. A driver needs room to miss. */
#define PARALLEL_PLAY 0.46F
#define DRIVER_PLAY 0.76F
#define BAY_PLAY 0.25F

/* The gaps to the row, in car widths, within which the car is left to run straight. */
#define LEAST_GAP 0.5F
#define GAP_BAND 0.25F

static bool is_automatic(const cornu_searching *search)
{
    return search->request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
}

static cornu_view row_view(const cornu_searching *search)
{
    return (cornu_view){search->notes.row.line, search->wish.side};
}

static void ask_for_survey(cornu_searching *search, const cornu_situation *now,
                           cornu_mailbox *mailbox)
{
    const cornu_config *config = now->config;
    const cornu_street_map *map = &search->map;
    const cornu_sonar *front = &config->sonars[map->row_sensors[0]];
    const cornu_sonar *far =
        (map->far_sensor < CORNU_MAX_SONARS) ? &config->sonars[map->far_sensor] : NULL;
    cornu_survey *survey = &mailbox->survey;

    /* Until the rear sensor reaches where the front one began, the map has a hole between them. */
    const float hole = front->mount.x - config->sonars[map->row_sensors[1]].mount.x;
    const bool judges = !search->has_mark && (search->driven > (hole + FIRST_PINGS));

    survey->vehicle = &config->vehicle;
    survey->map = map;
    survey->count = map->count;
    survey->far = map->far;
    survey->hearing =
        (far != NULL) ? (cornu_abs(far->mount.y) + far->max_range) : config->vehicle.width;
    survey->seen_to = map->seen_to;
    survey->car = now->odometry->pose;
    survey->wish = search->wish;
    survey->scope = judges ? CORNU_SCOPE_GAP : CORNU_SCOPE_ROW;
    if (search->is_final) {
        survey->scope = CORNU_SCOPE_FINAL;
    }
    survey->notes = search->notes;
    cornu_mailbox_post(mailbox, CORNU_ERRAND_SURVEY);
    search->asked = true;
    search->surveyed_at = search->driven;
}

static void ask_for_trial(cornu_searching *search, const cornu_situation *now,
                          cornu_scene_store *scene, cornu_mailbox *mailbox)
{
    const cornu_pose start = search->is_final ? now->odometry->pose : search->mark;
    cornu_review *review = &mailbox->review;

    cornu_scene_take_slot(scene, &search->slot, &now->config->vehicle, false);
    review->problem = cornu_scene_problem(scene, &now->config->vehicle, start);
    review->planner = (cornu_planner)search->request.planner;
    review->automatic = is_automatic(search);
    review->first = true;
    review->may_replan = true;
    review->has_rest = false;
    cornu_mailbox_post(mailbox, CORNU_ERRAND_REVIEW);
    search->asked = true;
}

static void pass_by(cornu_searching *search, cornu_finding finding)
{
    search->slot.finding = finding;
    search->notes.judged_to = search->slot_end;
    search->has_mark = false;
    search->is_final = false;
}

/* True if there is now a slot to plan for. */
static bool take_survey(cornu_searching *search, const cornu_survey *survey)
{
    if ((search->map.count - survey->count) > CORNU_MAP_HEADROOM) {
        return false; /* it came so late that its points may have been overwritten */
    }
    search->notes = survey->notes;
    search->road = survey->road;
    search->appeal = survey->appeal;
    if (survey->slot.finding == CORNU_FINDING_NONE) {
        if (search->is_final) {
            pass_by(search, CORNU_FINDING_TOO_SHORT);
        }
        return false;
    }
    search->slot = survey->slot;
    search->slot_end = survey->slot_end;
    search->slot_number += search->has_mark ? 0U : 1U;
    if (survey->slot.finding != CORNU_FINDING_FITS) {
        pass_by(search, survey->slot.finding);
    } else if (!search->has_mark) {
        search->has_mark = true;
        search->mark = survey->start;
    } else {
        /* The same slot, measured again. */
    }
    return search->has_mark;
}

/* Keep the mailbox busy. True once the car stands beside a slot that it can enter. */
static bool confer(cornu_searching *search, const cornu_situation *now, cornu_scene_store *scene,
                   cornu_mailbox *mailbox, bool has_arrived)
{
    const cornu_review *trial = &mailbox->review;
    const bool answered = search->asked;

    search->asked = false;
    if (!answered) {
        search->is_final = has_arrived;
        if (has_arrived || (search->driven > (search->surveyed_at + SURVEY_EVERY))) {
            ask_for_survey(search, now, mailbox);
        }
    } else if (mailbox->errand == CORNU_ERRAND_SURVEY) {
        if (take_survey(search, &mailbox->survey)) {
            ask_for_trial(search, now, scene, mailbox);
        }
    } else if ((trial->advice != CORNU_ADVICE_NEW_PLAN) ||
               (cornu_path_moves(&trial->path) > MOST_MOVES)) {
        pass_by(search, CORNU_FINDING_NO_WAY_IN);
    } else {
        return search->is_final;
    }
    return false;
}

static cornu_bearings take_bearings(const cornu_searching *search, const cornu_situation *now)
{
    const float width = now->config->vehicle.width;
    const cornu_pose car = cornu_view_to_local(row_view(search), now->odometry->pose);
    const float gap = -car.y - (0.5F * width);
    const float least = LEAST_GAP * width;
    const float wanted = cornu_min(cornu_clamp(gap, least, least + (GAP_BAND * width)),
                                   0.5F * (search->road - width));

    return (cornu_bearings){.side = search->wish.side,
                            .heading = search->wish.side * car.heading,
                            .excess_gap = search->notes.row.known ? (gap - wanted) : 0.0F,
                            .cruise = search->cruise,
                            .slot_appeal = search->has_mark ? 1.0F : search->appeal};
}

static void drive_on(cornu_searching *search, const cornu_situation *now, bool stop)
{
    const cornu_bearings bearings = take_bearings(search, now);
    const cornu_behaviour blend = cornu_behave(&bearings, now->config, now->ranges);
    const float stride = ACCELERATION * CORNU_STEP_SECONDS;
    float speed = cornu_clamp(blend.speed, search->speed - stride, search->speed + stride);

    if (is_automatic(search)) {
        speed = cornu_min(speed, cornu_pace_to_stop(now->odometry->speed, search->remaining));
    }
    search->speed = stop ? 0.0F : speed;
    if (!stop) {
        search->curvature = blend.curvature;
    }
}

/* The way left to the mark, or to where the search ends. */
static float way_left(const cornu_searching *search, cornu_pose car)
{
    if (search->has_mark) {
        return -cornu_pose_relative(search->mark, car).x;
    }
    return cornu_min(CORNU_MAP_REACH - cornu_hypot(car.x, car.y),
                     (search->mapped_at + EMPTY_STREET) - search->driven);
}

bool cornu_can_search(const cornu_config *config, const cornu_search_order *order)
{
    return cornu_side_sensor(config, order->side, true) < CORNU_MAX_SONARS;
}

void cornu_searching_begin(cornu_searching *search, const cornu_situation *now,
                           const cornu_scene_store *scene, cornu_press request)
{
    const cornu_search_order *order = &scene->order;
    const cornu_pose car = now->odometry->pose;
    const bool automatic = request.mode == (uint32_t)CORNU_MODE_AUTOMATIC;
    const float parallel_play = automatic ? PARALLEL_PLAY : DRIVER_PLAY;
    const float play = (order->kind == CORNU_SLOT_KIND_PARALLEL) ? parallel_play : BAY_PLAY;

    (void)memset(search, 0, sizeof *search);
    search->request = request;
    search->wish =
        (cornu_slot_wish){order->kind, order->side, scene->margin, (2.0F * scene->margin) + play};
    search->cruise =
        cornu_min(order->speed, CORNU_TOP_SEARCH_SPEED) * (automatic ? 1.0F : DRIVER_SHARE);
    search->road = STREET_REACH;
    cornu_street_map_begin(&search->map, now->config, order->side, car);

    const float rearmost = now->config->sonars[search->map.row_sensors[1]].mount.x;
    search->notes.row.line = car;
    search->notes.judged_to =
        cornu_view_point_to_world(row_view(search), rearmost + FIRST_PINGS, 0.0F);
}

cornu_search_result cornu_searching_step(cornu_searching *search, const cornu_situation *now,
                                         cornu_scene_store *scene, cornu_mailbox *mailbox,
                                         bool hold, bool blocked)
{
    const cornu_odometry *odometry = now->odometry;

    cornu_street_map_update(&search->map, now->config, now->ranges);
    search->driven += odometry->travel;
    if (search->mapped != search->map.count) {
        search->mapped = search->map.count;
        search->mapped_at = search->driven;
    }
    search->remaining = way_left(search, odometry->pose);
    search->held_up = (blocked && odometry->at_rest) ? (search->held_up + now->seconds) : 0.0F;

    const bool is_over = (search->held_up > CORNU_PATIENCE) || search->is_final ||
                         (search->remaining < (odometry->at_rest ? NEAR_MARK : AT_MARK));
    const bool has_arrived = is_over && odometry->at_rest;
    drive_on(search, now, hold || blocked || is_over);
    search->unanswered =
        cornu_mailbox_is_busy(mailbox) ? (search->unanswered + now->seconds) : 0.0F;
    if ((has_arrived && !search->has_mark) || (search->unanswered > CORNU_ANSWER_TIMEOUT)) {
        return CORNU_SEARCH_FAILED;
    }
    if (!cornu_mailbox_is_busy(mailbox) && confer(search, now, scene, mailbox, has_arrived)) {
        return CORNU_SEARCH_FOUND;
    }
    return CORNU_SEARCH_GOES_ON;
}

/* How far a side sensor's echo is from the middle of the car. */
static float heard_aside(const cornu_situation *now, uint32_t sensor)
{
    return (sensor < CORNU_MAX_SONARS) ? (cornu_abs(now->config->sonars[sensor].mount.y) +
                                          now->ranges->sensors[sensor].echo)
                                       : CORNU_NO_ECHO;
}

cornu_known_things cornu_searching_outline(const cornu_searching *search,
                                           const cornu_situation *now,
                                           cornu_edge edges[CORNU_STREET_EDGES])
{
    const cornu_view row = row_view(search);
    const float car = cornu_view_to_local(row, now->odometry->pose).y;
    const float near = car + heard_aside(now, search->map.row_sensors[0]);
    const float levels[CORNU_STREET_EDGES] = {
        search->notes.row.known ? cornu_min(near, 0.0F) : near,
        cornu_max(car - heard_aside(now, search->map.far_sensor), -search->road)};

    for (uint32_t i = 0U; i < CORNU_STREET_EDGES; i++) {
        edges[i] = (cornu_edge){cornu_view_point_to_world(row, -STREET_REACH, levels[i]),
                                cornu_view_point_to_world(row, STREET_REACH, levels[i])};
    }
    return (cornu_known_things){edges, CORNU_STREET_EDGES,
                                CLOSE_WIDTHS * now->config->vehicle.width};
}
