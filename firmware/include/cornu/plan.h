/* Path planning: from a start to a goal, past obstacle edges, in clothoid segments.
 *
 * A planner is a plain function. It uses no memory but its stack and the caller's workspace, counts
 * work instead of time, and gives the same bytes for the same problem on every target. It may take
 * milliseconds, so call it from a background loop and never from the control step.
 */
#ifndef CORNU_PLAN_H
#define CORNU_PLAN_H

#include <stdbool.h>
#include <stddef.h>

#include "cornu/geometry.h"

#define CORNU_PLAN_MAX_EDGES 32000U
#define CORNU_PLAN_MAX_COORDINATE 10000.0F /* m; a float resolves a millimetre here */

/* Workspace sizes in bytes: for ordinary slots, and for all that the default budget can fill. */
#define CORNU_PLAN_EVERYDAY_WORKSPACE 49152U
#define CORNU_PLAN_FULL_WORKSPACE 8388608U

#define CORNU_PLAN_DEFAULT_BUDGET 8000000U

/* Numbered as in cornu.dbc. */
typedef enum {
    CORNU_PLANNER_AUTO,      /* any scene, in the least time all told that it can find */
    CORNU_PLANNER_GEOMETRIC, /* Vorobieva: a way out of the slot, driven backwards */
    CORNU_PLANNER_SEVEN_SEGMENT,
    CORNU_PLANNER_TWO_STEP,
    CORNU_PLANNER_RESTRICTED,
    CORNU_PLANNER_SINUSOIDAL
} cornu_planner;

typedef enum {
    CORNU_PLAN_FOUND,
    CORNU_PLAN_NO_PATH,          /* the planner tried all that it knows */
    CORNU_PLAN_OUT_OF_WORKSPACE, /* a larger workspace may give a plan */
    CORNU_PLAN_OUT_OF_BUDGET,    /* a larger budget may give a plan */
    CORNU_PLAN_START_BLOCKED,    /* the body or a tyre touches an edge at the start */
    CORNU_PLAN_GOAL_BLOCKED,     /* nowhere along the goal's tolerance is the margin kept */
    CORNU_PLAN_OUT_OF_SCOPE,     /* this planner is not made for this kind of scene */
    CORNU_PLAN_NOT_BUILT,        /* this planner was left out of the build */
    CORNU_PLAN_BAD_PROBLEM       /* a number is not finite or out of range, or a pointer is NULL */
} cornu_plan_status;

typedef struct {
    cornu_vehicle vehicle;
    cornu_pose start;
    float start_curvature; /* 0 for a first plan; at a later halt the wheels may be turned */
    cornu_pose goal;       /* reached with straight wheels */
    cornu_offset tolerance;
    float margin; /* from body to edge; a start that is closer may drive away, but no nearer */
    bool standstill_steering; /* allowed where it saves a move */
    const cornu_edge *edges;
    uint32_t edge_count;

    /* The rest is optional, and must be zero where it is not wanted. */
    cornu_shape shape;
    uint32_t low_edge_count; /* the body passes over so many of the first edges, the tyres do not */
    float tyre_margin;       /* as `margin`, from a tyre to a low edge */
    bool forward_only;
    float shortest_move; /* m that the drive can make; auto and geometric plan no shorter move */
} cornu_problem;

typedef struct {
    void *workspace; /* aligned to 8; its size never changes a plan that is found */
    size_t workspace_bytes;
    uint32_t budget;    /* work units, each about one body-to-edge distance; 0 takes the default */
    const void *tables; /* for the two-step planner, else NULL */
    size_t table_bytes;
} cornu_plan_resources;

/* Plan a path. Whichever planner made it, a path that is FOUND has been checked: it keeps the
 * steering and speed limits, its swept body and tyres keep their margins to within a millimetre,
 * and it ends inside the tolerance. A start already inside the tolerance is FOUND with no segments.
 * With any other status the path is empty. Nothing is kept between calls. */
cornu_plan_status cornu_plan(cornu_planner planner, const cornu_problem *problem,
                             const cornu_plan_resources *resources, cornu_path *path);

#endif
