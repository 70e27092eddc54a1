/* Written by tools/codegen/messages.py from dbc/cornu.dbc. Do not edit. */
/* clang-format off */
#include "bus/messages.h"

const cornu_driver_command_layout cornu_msg_driver_command = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .press = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .button = {.start = 12U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .mode = {.start = 16U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .tracker = {.start = 20U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .planner = {.start = 24U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .heartbeat = {.start = 28U, .length = 1U, .is_signed = false, .scale = 1.0F},
};

const cornu_scene_begin_layout cornu_msg_scene_begin = {
    .point_count = {.start = 0U, .length = 16U, .is_signed = false, .scale = 1.0F},
    .margin = {.start = 16U, .length = 16U, .is_signed = false, .scale = 0.0001F},
    .standstill_steering = {.start = 32U, .length = 1U, .is_signed = false, .scale = 1.0F},
    .forward_only = {.start = 33U, .length = 1U, .is_signed = false, .scale = 1.0F},
};

const cornu_scene_goal_layout cornu_msg_scene_goal = {
    .x = {.start = 0U, .length = 22U, .is_signed = true, .scale = 0.0001F},
    .y = {.start = 22U, .length = 22U, .is_signed = true, .scale = 0.0001F},
    .heading = {.start = 44U, .length = 20U, .is_signed = true, .scale = 1e-05F},
};

const cornu_scene_tolerance_layout cornu_msg_scene_tolerance = {
    .along = {.start = 0U, .length = 20U, .is_signed = false, .scale = 0.0001F},
    .across = {.start = 20U, .length = 20U, .is_signed = false, .scale = 0.0001F},
    .heading = {.start = 40U, .length = 16U, .is_signed = false, .scale = 0.0001F},
};

const cornu_scene_point_layout cornu_msg_scene_point = {
    .x = {.start = 0U, .length = 22U, .is_signed = true, .scale = 0.0001F},
    .y = {.start = 22U, .length = 22U, .is_signed = true, .scale = 0.0001F},
    .index = {.start = 44U, .length = 16U, .is_signed = false, .scale = 1.0F},
    .link = {.start = 60U, .length = 2U, .is_signed = false, .scale = 1.0F},
};

const cornu_scene_end_layout cornu_msg_scene_end = {
    .checksum = {.start = 0U, .length = 32U, .is_signed = false, .scale = 1.0F},
};

const cornu_scene_search_layout cornu_msg_scene_search = {
    .slot_side = {.start = 0U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .slot_kind = {.start = 4U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .speed = {.start = 8U, .length = 12U, .is_signed = false, .scale = 0.001F},
    .leave = {.start = 20U, .length = 1U, .is_signed = false, .scale = 1.0F},
    .driver_steers = {.start = 21U, .length = 1U, .is_signed = false, .scale = 1.0F},
};

const cornu_sonar_ranges_layout cornu_msg_sonar_ranges = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .counter = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .group = {.start = 12U, .length = 2U, .is_signed = false, .scale = 1.0F},
    .first = {.start = 16U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .second = {.start = 28U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .third = {.start = 40U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .fourth = {.start = 52U, .length = 12U, .is_signed = false, .scale = 0.002F},
};

const cornu_scene_height_layout cornu_msg_scene_height = {
    .height = {.start = 0U, .length = 20U, .is_signed = false, .scale = 0.0001F},
    .tyre_margin = {.start = 20U, .length = 16U, .is_signed = false, .scale = 0.0001F},
};

const cornu_host_heartbeat_layout cornu_msg_host_heartbeat = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .counter = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .hold_to_run = {.start = 12U, .length = 2U, .is_signed = false, .scale = 1.0F},
};

const cornu_ecu_status_layout cornu_msg_ecu_status = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .counter = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .state = {.start = 12U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .reason = {.start = 16U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .mode = {.start = 24U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .has_scene = {.start = 28U, .length = 1U, .is_signed = false, .scale = 1.0F},
    .no_brake_input = {.start = 29U, .length = 1U, .is_signed = false, .scale = 1.0F},
    .no_ultrasonics = {.start = 30U, .length = 1U, .is_signed = false, .scale = 1.0F},
    .plan_number = {.start = 32U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .scene_checksum = {.start = 40U, .length = 16U, .is_signed = false, .scale = 1.0F},
    .pause = {.start = 56U, .length = 4U, .is_signed = false, .scale = 1.0F},
};

const cornu_driver_prompt_layout cornu_msg_driver_prompt = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .counter = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .action = {.start = 12U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .gear = {.start = 16U, .length = 2U, .is_signed = false, .scale = 1.0F},
    .watch = {.start = 18U, .length = 2U, .is_signed = false, .scale = 1.0F},
    .speed_limit = {.start = 20U, .length = 12U, .is_signed = false, .scale = 0.001F},
    .distance_to_stop = {.start = 32U, .length = 20U, .is_signed = true, .scale = 0.001F},
};

const cornu_ecu_pose_layout cornu_msg_ecu_pose = {
    .x = {.start = 0U, .length = 24U, .is_signed = true, .scale = 0.001F},
    .y = {.start = 24U, .length = 24U, .is_signed = true, .scale = 0.001F},
    .heading = {.start = 48U, .length = 16U, .is_signed = true, .scale = 0.0001F},
};

const cornu_ecu_progress_layout cornu_msg_ecu_progress = {
    .distance = {.start = 0U, .length = 20U, .is_signed = true, .scale = 0.001F},
    .move = {.start = 20U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .error_across = {.start = 28U, .length = 12U, .is_signed = true, .scale = 0.001F},
    .error_heading = {.start = 40U, .length = 12U, .is_signed = true, .scale = 0.0002F},
    .speed = {.start = 52U, .length = 12U, .is_signed = true, .scale = 0.002F},
};

const cornu_ecu_steering_layout cornu_msg_ecu_steering = {
    .planned = {.start = 0U, .length = 16U, .is_signed = true, .scale = 0.0001F},
    .commanded = {.start = 16U, .length = 16U, .is_signed = true, .scale = 0.0001F},
    .measured = {.start = 32U, .length = 16U, .is_signed = true, .scale = 0.0001F},
};

const cornu_plan_start_layout cornu_msg_plan_start = {
    .plan_number = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .x = {.start = 8U, .length = 20U, .is_signed = true, .scale = 0.0004F},
    .y = {.start = 28U, .length = 20U, .is_signed = true, .scale = 0.0004F},
    .heading = {.start = 48U, .length = 16U, .is_signed = true, .scale = 0.0001F},
};

const cornu_plan_segment_layout cornu_msg_plan_segment = {
    .plan_number = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .index = {.start = 8U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .count = {.start = 16U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .length = {.start = 24U, .length = 24U, .is_signed = true, .scale = 5e-05F},
    .speed_limit = {.start = 48U, .length = 16U, .is_signed = false, .scale = 0.001F},
};

const cornu_plan_curvature_layout cornu_msg_plan_curvature = {
    .plan_number = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .index = {.start = 8U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .first = {.start = 16U, .length = 24U, .is_signed = true, .scale = 1e-06F},
    .last = {.start = 40U, .length = 24U, .is_signed = true, .scale = 1e-06F},
};

const cornu_map_goal_layout cornu_msg_map_goal = {
    .x = {.start = 0U, .length = 19U, .is_signed = true, .scale = 0.001F},
    .y = {.start = 19U, .length = 19U, .is_signed = true, .scale = 0.001F},
    .heading = {.start = 38U, .length = 14U, .is_signed = true, .scale = 0.0004F},
    .edge_count = {.start = 52U, .length = 12U, .is_signed = false, .scale = 1.0F},
};

const cornu_map_edge_layout cornu_msg_map_edge = {
    .index = {.start = 0U, .length = 12U, .is_signed = false, .scale = 1.0F},
    .x0 = {.start = 12U, .length = 13U, .is_signed = true, .scale = 0.02F},
    .y0 = {.start = 25U, .length = 13U, .is_signed = true, .scale = 0.02F},
    .x1 = {.start = 38U, .length = 13U, .is_signed = true, .scale = 0.02F},
    .y1 = {.start = 51U, .length = 13U, .is_signed = true, .scale = 0.02F},
};

const cornu_ecu_identity_layout cornu_msg_ecu_identity = {
    .major = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .minor = {.start = 8U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .patch = {.start = 16U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .config_checksum = {.start = 32U, .length = 32U, .is_signed = false, .scale = 1.0F},
};

const cornu_ecu_body_layout cornu_msg_ecu_body = {
    .length = {.start = 0U, .length = 16U, .is_signed = false, .scale = 0.001F},
    .width = {.start = 16U, .length = 16U, .is_signed = false, .scale = 0.001F},
    .wheelbase = {.start = 32U, .length = 16U, .is_signed = false, .scale = 0.001F},
    .rear_overhang = {.start = 48U, .length = 16U, .is_signed = false, .scale = 0.001F},
};

const cornu_map_echo_layout cornu_msg_map_echo = {
    .x = {.start = 0U, .length = 20U, .is_signed = true, .scale = 0.001F},
    .y = {.start = 20U, .length = 20U, .is_signed = true, .scale = 0.001F},
};

const cornu_slot_place_layout cornu_msg_slot_place = {
    .number = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .x = {.start = 8U, .length = 20U, .is_signed = true, .scale = 0.001F},
    .y = {.start = 28U, .length = 20U, .is_signed = true, .scale = 0.001F},
    .heading = {.start = 48U, .length = 16U, .is_signed = true, .scale = 0.0001F},
};

const cornu_slot_size_layout cornu_msg_slot_size = {
    .number = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .length = {.start = 8U, .length = 16U, .is_signed = false, .scale = 0.001F},
    .depth = {.start = 24U, .length = 16U, .is_signed = false, .scale = 0.001F},
    .finding = {.start = 40U, .length = 4U, .is_signed = false, .scale = 1.0F},
};

const cornu_map_obstacle_layout cornu_msg_map_obstacle = {
    .index = {.start = 0U, .length = 6U, .is_signed = false, .scale = 1.0F},
    .count = {.start = 6U, .length = 6U, .is_signed = false, .scale = 1.0F},
    .x0 = {.start = 12U, .length = 13U, .is_signed = true, .scale = 0.04F},
    .y0 = {.start = 25U, .length = 13U, .is_signed = true, .scale = 0.04F},
    .x1 = {.start = 38U, .length = 13U, .is_signed = true, .scale = 0.04F},
    .y1 = {.start = 51U, .length = 13U, .is_signed = true, .scale = 0.04F},
};

const cornu_sonar_cross_echoes_layout cornu_msg_sonar_cross_echoes = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .counter = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .group = {.start = 12U, .length = 2U, .is_signed = false, .scale = 1.0F},
    .listener = {.start = 14U, .length = 1U, .is_signed = false, .scale = 1.0F},
    .first = {.start = 16U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .second = {.start = 28U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .third = {.start = 40U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .fourth = {.start = 52U, .length = 12U, .is_signed = false, .scale = 0.002F},
};

const cornu_sonar_second_echoes_layout cornu_msg_sonar_second_echoes = {
    .crc = {.start = 0U, .length = 8U, .is_signed = false, .scale = 1.0F},
    .counter = {.start = 8U, .length = 4U, .is_signed = false, .scale = 1.0F},
    .group = {.start = 12U, .length = 2U, .is_signed = false, .scale = 1.0F},
    .first = {.start = 16U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .second = {.start = 28U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .third = {.start = 40U, .length = 12U, .is_signed = false, .scale = 0.002F},
    .fourth = {.start = 52U, .length = 12U, .is_signed = false, .scale = 0.002F},
};

const cornu_ecu_uncertainty_layout cornu_msg_ecu_uncertainty = {
    .position = {.start = 0U, .length = 12U, .is_signed = false, .scale = 0.001F},
    .along = {.start = 12U, .length = 12U, .is_signed = false, .scale = 0.001F},
    .across = {.start = 24U, .length = 12U, .is_signed = false, .scale = 0.001F},
    .heading = {.start = 36U, .length = 12U, .is_signed = false, .scale = 0.0001F},
    .end_in_doubt = {.start = 48U, .length = 1U, .is_signed = false, .scale = 1.0F},
};
