/* Everything that the controller remembers. */
#ifndef CORNU_ECU_STATE_H
#define CORNU_ECU_STATE_H

#include "control/speed_control.h"
#include "cornu/ecu.h"
#include "sense/localisation.h"
#include "supervisor/manoeuvre.h"

/* Where the cyclic reports have got to. */
typedef struct {
    uint32_t tick;
    uint32_t counter;
    uint32_t plan_number;
    uint32_t plan_item; /* 0 is the start, then each segment */
    bool plan_is_new;   /* not yet sent in full */
    uint32_t map_item;  /* 0 is the goal, then each edge */
    uint32_t arc;       /* of the obstacle memory, that is sent next */
    uint32_t reminders; /* still to be sent, that it is empty */
    uint32_t echoes;    /* of the street map, that have been sent */
} cornu_telemetry;

struct cornu_ecu {
    bool configured;
    bool stepped;
    cornu_micros last_step;
    cornu_config config;
    cornu_plan_resources resources;

    cornu_inputs inputs;
    cornu_driver driver;
    cornu_odometry odometry;
    cornu_ranges ranges;
    cornu_localisation localisation;
    cornu_scene_store scene;
    cornu_manoeuvre manoeuvre;
    cornu_monitor monitor;
    cornu_speed_control speed_control;
    cornu_outputs outputs;
    cornu_telemetry telemetry;
};

/* Write this step's share of the reports in cornu.dbc. Returns the number of frames. */
uint32_t cornu_telemetry_send(cornu_ecu *ecu, cornu_frame *frames);

#endif
