/* Written by tools/codegen/messages.py from dbc/cornu.dbc. Do not edit. */
/* clang-format off */
#ifndef CORNU_MESSAGES_H
#define CORNU_MESSAGES_H

#include "bus/signal.h"

typedef enum {
    CORNU_BUTTON_NONE = 0,
    CORNU_BUTTON_START = 1,
    CORNU_BUTTON_PAUSE = 2,
    CORNU_BUTTON_ABORT = 3,
} cornu_button;

typedef enum {
    CORNU_MODE_ASSISTED = 0,
    CORNU_MODE_AUTOMATIC = 1,
} cornu_mode;

typedef enum {
    CORNU_TRACKER_TIME_SCALING = 0,
    CORNU_TRACKER_FEEDFORWARD = 1,
    CORNU_TRACKER_PURE_PURSUIT = 2,
} cornu_tracker;

typedef enum {
    CORNU_LINK_FIRST = 0,
    CORNU_LINK_NEXT = 1,
    CORNU_LINK_CLOSING = 2,
} cornu_link;

typedef enum {
    CORNU_SLOT_SIDE_RIGHT = 0,
    CORNU_SLOT_SIDE_LEFT = 1,
} cornu_slot_side;

typedef enum {
    CORNU_SLOT_KIND_PARALLEL = 0,
    CORNU_SLOT_KIND_PERPENDICULAR = 1,
    CORNU_SLOT_KIND_ANGLED = 2,
} cornu_slot_kind;

typedef enum {
    CORNU_HOLD_TO_RUN_NONE = 0,
    CORNU_HOLD_TO_RUN_RELEASED = 1,
    CORNU_HOLD_TO_RUN_HELD = 2,
} cornu_hold_to_run;

typedef enum {
    CORNU_STATE_PASSIVE = 0,
    CORNU_STATE_PLANNING = 1,
    CORNU_STATE_ENGAGING = 2,
    CORNU_STATE_SHIFTING = 3,
    CORNU_STATE_DRIVING = 4,
    CORNU_STATE_HALTING = 5,
    CORNU_STATE_PAUSED = 6,
    CORNU_STATE_RELEASING = 7,
    CORNU_STATE_PARKED = 8,
    CORNU_STATE_ABORTED = 9,
    CORNU_STATE_SEARCHING = 10,
    CORNU_STATE_OFFERING = 11,
    CORNU_STATE_WAITING = 12,
} cornu_state;

typedef enum {
    CORNU_REASON_NONE = 0,
    CORNU_REASON_NO_CONFIG = 1,
    CORNU_REASON_NO_SCENE = 2,
    CORNU_REASON_BAD_SCENE = 3,
    CORNU_REASON_NO_PLAN = 4,
    CORNU_REASON_NOT_AT_REST = 5,
    CORNU_REASON_UNSUPPORTED = 6,
    CORNU_REASON_ABORT_REQUESTED = 7,
    CORNU_REASON_SHUTDOWN = 8,
    CORNU_REASON_BUS_LOST = 9,
    CORNU_REASON_HANDSHAKE_TIMEOUT = 10,
    CORNU_REASON_PAUSE_TIMEOUT = 11,
    CORNU_REASON_OFF_GOAL = 12,
    CORNU_REASON_NO_PROGRESS = 13,
    CORNU_REASON_NO_SLOT = 14,
    CORNU_REASON_OBSTRUCTED = 15,
    CORNU_REASON_DOOR_OPEN = 16,
    CORNU_REASON_ACCELERATOR_PEDAL = 17,
    CORNU_REASON_NO_BRAKE_INPUT = 18,
    CORNU_REASON_TOO_FAR = 19,
    CORNU_REASON_OUT_OF_MEMORY = 20,
    CORNU_REASON_WHEEL_TIMEOUT = 32,
    CORNU_REASON_STEERING_TIMEOUT = 33,
    CORNU_REASON_EPAS_TIMEOUT = 34,
    CORNU_REASON_GEAR_TIMEOUT = 35,
    CORNU_REASON_BAD_CHECKSUM = 36,
    CORNU_REASON_BAD_COUNTER = 37,
    CORNU_REASON_BAD_LENGTH = 38,
    CORNU_REASON_INVALID_SIGNAL = 39,
    CORNU_REASON_IMPLAUSIBLE_SIGNAL = 40,
    CORNU_REASON_SONAR_TIMEOUT = 41,
    CORNU_REASON_SONAR_BLIND = 42,
    CORNU_REASON_SWITCH_TIMEOUT = 43,
    CORNU_REASON_HOST_TIMEOUT = 44,
    CORNU_REASON_EPAS_FAULT = 64,
    CORNU_REASON_STEERING_NOT_FOLLOWING = 65,
    CORNU_REASON_DRIVER_OVERRIDE = 66,
    CORNU_REASON_OVERSPEED = 67,
    CORNU_REASON_WRONG_DIRECTION = 68,
    CORNU_REASON_LEFT_CORRIDOR = 69,
    CORNU_REASON_WHEELS_DISAGREE = 70,
    CORNU_REASON_FOREIGN_SENDER = 71,
    CORNU_REASON_MISSED_STEPS = 72,
    CORNU_REASON_DRIVE_FAULT = 73,
} cornu_reason;

typedef enum {
    CORNU_PAUSE_NONE = 0,
    CORNU_PAUSE_BUTTON = 1,
    CORNU_PAUSE_BRAKE_PEDAL = 2,
    CORNU_PAUSE_BELT_OPEN = 3,
    CORNU_PAUSE_HOLD_TO_RUN = 4,
} cornu_pause;

typedef enum {
    CORNU_ACTION_NONE = 0,
    CORNU_ACTION_WAIT = 1,
    CORNU_ACTION_SELECT_GEAR = 2,
    CORNU_ACTION_DRIVE = 3,
    CORNU_ACTION_STOP = 4,
    CORNU_ACTION_TAKE_OVER = 5,
    CORNU_ACTION_DONE = 6,
    CORNU_ACTION_CONFIRM = 7,
} cornu_action;

typedef enum {
    CORNU_WATCH_NONE = 0,
    CORNU_WATCH_LEFT = 1,
    CORNU_WATCH_RIGHT = 2,
    CORNU_WATCH_BOTH = 3,
} cornu_watch;

typedef enum {
    CORNU_FINDING_NONE = 0,
    CORNU_FINDING_TOO_SHORT = 1,
    CORNU_FINDING_TOO_SHALLOW = 2,
    CORNU_FINDING_NO_WAY_IN = 3,
    CORNU_FINDING_FITS = 4,
    CORNU_FINDING_CHOSEN = 5,
    CORNU_FINDING_OUT_OF_MEMORY = 6,
    CORNU_FINDING_BLOCKED = 7,
} cornu_finding;

typedef enum {
    CORNU_LISTENER_PREVIOUS = 0,
    CORNU_LISTENER_NEXT = 1,
} cornu_listener;

#define CORNU_ID_DRIVER_COMMAND 0x600U
typedef struct {
    cornu_signal crc;
    cornu_signal press;
    cornu_signal button;
    cornu_signal mode;
    cornu_signal tracker;
    cornu_signal planner;
    cornu_signal heartbeat;
} cornu_driver_command_layout;
extern const cornu_driver_command_layout cornu_msg_driver_command;

#define CORNU_ID_SCENE_BEGIN 0x601U
typedef struct {
    cornu_signal point_count;
    cornu_signal margin;
    cornu_signal standstill_steering;
    cornu_signal forward_only;
} cornu_scene_begin_layout;
extern const cornu_scene_begin_layout cornu_msg_scene_begin;

#define CORNU_ID_SCENE_GOAL 0x602U
typedef struct {
    cornu_signal x;
    cornu_signal y;
    cornu_signal heading;
} cornu_scene_goal_layout;
extern const cornu_scene_goal_layout cornu_msg_scene_goal;

#define CORNU_ID_SCENE_TOLERANCE 0x603U
typedef struct {
    cornu_signal along;
    cornu_signal across;
    cornu_signal heading;
} cornu_scene_tolerance_layout;
extern const cornu_scene_tolerance_layout cornu_msg_scene_tolerance;

#define CORNU_ID_SCENE_POINT 0x604U
typedef struct {
    cornu_signal x;
    cornu_signal y;
    cornu_signal index;
    cornu_signal link;
} cornu_scene_point_layout;
extern const cornu_scene_point_layout cornu_msg_scene_point;

#define CORNU_ID_SCENE_END 0x605U
typedef struct {
    cornu_signal checksum;
} cornu_scene_end_layout;
extern const cornu_scene_end_layout cornu_msg_scene_end;

#define CORNU_ID_SCENE_SEARCH 0x606U
typedef struct {
    cornu_signal slot_side;
    cornu_signal slot_kind;
    cornu_signal speed;
    cornu_signal leave;
    cornu_signal driver_steers;
} cornu_scene_search_layout;
extern const cornu_scene_search_layout cornu_msg_scene_search;

#define CORNU_ID_SONAR_RANGES 0x607U
#define CORNU_STEPS_PER_SONAR_RANGES 2U
typedef struct {
    cornu_signal crc;
    cornu_signal counter;
    cornu_signal group;
    cornu_signal first;
    cornu_signal second;
    cornu_signal third;
    cornu_signal fourth;
} cornu_sonar_ranges_layout;
extern const cornu_sonar_ranges_layout cornu_msg_sonar_ranges;

#define CORNU_ID_SCENE_HEIGHT 0x608U
typedef struct {
    cornu_signal height;
    cornu_signal tyre_margin;
} cornu_scene_height_layout;
extern const cornu_scene_height_layout cornu_msg_scene_height;

#define CORNU_ID_HOST_HEARTBEAT 0x609U
typedef struct {
    cornu_signal crc;
    cornu_signal counter;
    cornu_signal hold_to_run;
} cornu_host_heartbeat_layout;
extern const cornu_host_heartbeat_layout cornu_msg_host_heartbeat;

#define CORNU_ID_ECU_STATUS 0x60AU
#define CORNU_STEPS_PER_ECU_STATUS 2U
typedef struct {
    cornu_signal crc;
    cornu_signal counter;
    cornu_signal state;
    cornu_signal reason;
    cornu_signal mode;
    cornu_signal has_scene;
    cornu_signal no_brake_input;
    cornu_signal no_ultrasonics;
    cornu_signal plan_number;
    cornu_signal scene_checksum;
    cornu_signal pause;
} cornu_ecu_status_layout;
extern const cornu_ecu_status_layout cornu_msg_ecu_status;

#define CORNU_ID_DRIVER_PROMPT 0x60BU
#define CORNU_STEPS_PER_DRIVER_PROMPT 2U
typedef struct {
    cornu_signal crc;
    cornu_signal counter;
    cornu_signal action;
    cornu_signal gear;
    cornu_signal watch;
    cornu_signal speed_limit;
    cornu_signal distance_to_stop;
} cornu_driver_prompt_layout;
extern const cornu_driver_prompt_layout cornu_msg_driver_prompt;

#define CORNU_ID_ECU_POSE 0x60CU
#define CORNU_STEPS_PER_ECU_POSE 4U
typedef struct {
    cornu_signal x;
    cornu_signal y;
    cornu_signal heading;
} cornu_ecu_pose_layout;
extern const cornu_ecu_pose_layout cornu_msg_ecu_pose;

#define CORNU_ID_ECU_PROGRESS 0x60DU
#define CORNU_STEPS_PER_ECU_PROGRESS 4U
typedef struct {
    cornu_signal distance;
    cornu_signal move;
    cornu_signal error_across;
    cornu_signal error_heading;
    cornu_signal speed;
} cornu_ecu_progress_layout;
extern const cornu_ecu_progress_layout cornu_msg_ecu_progress;

#define CORNU_ID_ECU_STEERING 0x60EU
#define CORNU_STEPS_PER_ECU_STEERING 4U
typedef struct {
    cornu_signal planned;
    cornu_signal commanded;
    cornu_signal measured;
} cornu_ecu_steering_layout;
extern const cornu_ecu_steering_layout cornu_msg_ecu_steering;

#define CORNU_ID_PLAN_START 0x60FU
typedef struct {
    cornu_signal plan_number;
    cornu_signal x;
    cornu_signal y;
    cornu_signal heading;
} cornu_plan_start_layout;
extern const cornu_plan_start_layout cornu_msg_plan_start;

#define CORNU_ID_PLAN_SEGMENT 0x610U
typedef struct {
    cornu_signal plan_number;
    cornu_signal index;
    cornu_signal count;
    cornu_signal length;
    cornu_signal speed_limit;
} cornu_plan_segment_layout;
extern const cornu_plan_segment_layout cornu_msg_plan_segment;

#define CORNU_ID_PLAN_CURVATURE 0x611U
typedef struct {
    cornu_signal plan_number;
    cornu_signal index;
    cornu_signal first;
    cornu_signal last;
} cornu_plan_curvature_layout;
extern const cornu_plan_curvature_layout cornu_msg_plan_curvature;

#define CORNU_ID_MAP_GOAL 0x612U
typedef struct {
    cornu_signal x;
    cornu_signal y;
    cornu_signal heading;
    cornu_signal edge_count;
} cornu_map_goal_layout;
extern const cornu_map_goal_layout cornu_msg_map_goal;

#define CORNU_ID_MAP_EDGE 0x613U
typedef struct {
    cornu_signal index;
    cornu_signal x0;
    cornu_signal y0;
    cornu_signal x1;
    cornu_signal y1;
} cornu_map_edge_layout;
extern const cornu_map_edge_layout cornu_msg_map_edge;

#define CORNU_ID_ECU_IDENTITY 0x614U
#define CORNU_STEPS_PER_ECU_IDENTITY 50U
typedef struct {
    cornu_signal major;
    cornu_signal minor;
    cornu_signal patch;
    cornu_signal config_checksum;
} cornu_ecu_identity_layout;
extern const cornu_ecu_identity_layout cornu_msg_ecu_identity;

#define CORNU_ID_ECU_BODY 0x615U
#define CORNU_STEPS_PER_ECU_BODY 50U
typedef struct {
    cornu_signal length;
    cornu_signal width;
    cornu_signal wheelbase;
    cornu_signal rear_overhang;
} cornu_ecu_body_layout;
extern const cornu_ecu_body_layout cornu_msg_ecu_body;

#define CORNU_ID_MAP_ECHO 0x616U
typedef struct {
    cornu_signal x;
    cornu_signal y;
} cornu_map_echo_layout;
extern const cornu_map_echo_layout cornu_msg_map_echo;

#define CORNU_ID_SLOT_PLACE 0x617U
typedef struct {
    cornu_signal number;
    cornu_signal x;
    cornu_signal y;
    cornu_signal heading;
} cornu_slot_place_layout;
extern const cornu_slot_place_layout cornu_msg_slot_place;

#define CORNU_ID_SLOT_SIZE 0x618U
typedef struct {
    cornu_signal number;
    cornu_signal length;
    cornu_signal depth;
    cornu_signal finding;
} cornu_slot_size_layout;
extern const cornu_slot_size_layout cornu_msg_slot_size;

#define CORNU_ID_MAP_OBSTACLE 0x619U
typedef struct {
    cornu_signal index;
    cornu_signal count;
    cornu_signal x0;
    cornu_signal y0;
    cornu_signal x1;
    cornu_signal y1;
} cornu_map_obstacle_layout;
extern const cornu_map_obstacle_layout cornu_msg_map_obstacle;

#define CORNU_ID_SONAR_CROSS_ECHOES 0x61DU
typedef struct {
    cornu_signal crc;
    cornu_signal counter;
    cornu_signal group;
    cornu_signal listener;
    cornu_signal first;
    cornu_signal second;
    cornu_signal third;
    cornu_signal fourth;
} cornu_sonar_cross_echoes_layout;
extern const cornu_sonar_cross_echoes_layout cornu_msg_sonar_cross_echoes;

#define CORNU_ID_SONAR_SECOND_ECHOES 0x61EU
typedef struct {
    cornu_signal crc;
    cornu_signal counter;
    cornu_signal group;
    cornu_signal first;
    cornu_signal second;
    cornu_signal third;
    cornu_signal fourth;
} cornu_sonar_second_echoes_layout;
extern const cornu_sonar_second_echoes_layout cornu_msg_sonar_second_echoes;

#define CORNU_ID_ECU_UNCERTAINTY 0x61FU
#define CORNU_STEPS_PER_ECU_UNCERTAINTY 10U
typedef struct {
    cornu_signal position;
    cornu_signal along;
    cornu_signal across;
    cornu_signal heading;
    cornu_signal end_in_doubt;
} cornu_ecu_uncertainty_layout;
extern const cornu_ecu_uncertainty_layout cornu_msg_ecu_uncertainty;

#endif
