/* A problem made ready for the geometric and auto planners: in the goal's frame, with its edges in
 * a tree and the car's limits in the terms that they steer by. */
#ifndef CORNU_TASK_H
#define CORNU_TASK_H

#include "cornu/plan.h"
#include "geometry/collision.h"
#include "plan/arena.h"
#include "plan/slot_gaps.h"

/* Paths are grown outward from both ends: a head from the start, and a tail from the goal, which is
 * driven backwards in the end. These index whatever comes in such pairs. */
#define CORNU_HEAD 0U
#define CORNU_TAIL 1U

/* s; stands for a move that the problem forbids. No plan that is kept costs half as much. */
#define CORNU_FORBIDDEN 1.0e8F

/* The car at the end of a head or a tail, and what it took to get there. */
typedef struct {
    cornu_pose pose;
    float curvature;
    float cost;       /* s, with surcharges */
    float run;        /* m since the last halt */
    int8_t direction; /* of the last move; 0 before the first */
    int8_t sense;     /* +1 in a head; -1 in a tail, which is driven against its direction */
    uint16_t moves;
} cornu_waypoint;

typedef struct {
    uint32_t moves;
    float cost;
} cornu_rank;

typedef struct {
    const cornu_vehicle *vehicle;
    cornu_scene scene;
    cornu_waypoint start;
    cornu_slot_gaps slots[2];
    cornu_offset tolerance;
    float along;    /* the free place nearest the goal */
    float rearmost; /* and the free stretch around it, within the tolerance */
    float foremost;
    float scale; /* 1 for a real car, less for a model: shrinks what a driver calls short or near */
    float lock;  /* 1/m */
    /* An ease is the inverse of a sharpness: metres driven for each 1/m of curvature gained. */
    float sharp_ease;    /* at min_speed */
    float gentle_ease;   /* at max_speed */
    float metre_cost;    /* s/m */
    float swing_cost;    /* s for each 1/m steered */
    float move_cost;     /* s; what saving a move is worth */
    float shortest_move; /* m that is worth trying */
    float drive_limit;   /* m; a shorter move is forbidden */
    bool forward_only;
    cornu_box region; /* where the rear axle may go; ground far outside the scene is unknown */
    uint32_t most_moves;
    bool standstill; /* whether the attempt under way steers at its halts */
    /* What one attempt tells the next. */
    uint32_t nodes_needed; /* by the search, for its first path */
    bool searched_enough;  /* the route in hand rolls already, or no rolling one can match it */
    uint32_t budget;
    cornu_plan_status failure; /* what to report if nothing is found */
    cornu_arena arena;
} cornu_task;

/* Returns false if the workspace is too small. */
bool cornu_task_prepare(cornu_task *task, const cornu_problem *problem,
                        const cornu_plan_resources *resources);

/* False, with the failure noted, once the budget or the workspace is spent. */
bool cornu_task_may_go_on(cornu_task *task);

/* The root of a head, or of a tail that ends `along` from the goal. */
cornu_waypoint cornu_task_root(const cornu_task *task, uint32_t end, float along);

/* Where a head or tail is worth rooting: the goal, and the ends of its tolerance. Returns how many.
 */
uint32_t cornu_task_root_places(const cornu_task *task, uint32_t end, float places[3]);

/* Whether that end lies in a slot. A narrow road is closed at both sides like a bay, but is none.
 */
bool cornu_task_has_slot(const cornu_task *task, uint32_t end);

static inline bool cornu_task_is_in_the_open(const cornu_task *task)
{
    return !cornu_task_has_slot(task, CORNU_HEAD) && !cornu_task_has_slot(task, CORNU_TAIL);
}

static inline bool cornu_task_knows_ground(const cornu_task *task, cornu_pose pose)
{
    const cornu_point place = {pose.x, pose.y};
    return cornu_boxes_meet(task->region, (cornu_box){place, place});
}

/* The surcharge, in seconds, for ending at a pose other than the goal. */
float cornu_off_goal_cost(const cornu_task *task, cornu_pose end);

/* Fewer moves are better, unless it takes a long detour to save one. */
static inline bool cornu_rank_beats(const cornu_task *task, cornu_rank a, cornu_rank b)
{
    return (a.moves <= task->most_moves) &&
           ((a.cost + (task->move_cost * ((float)a.moves - (float)b.moves))) < b.cost);
}

#endif
