/* The parking controller. Frames go in, frames come out, and the caller owns memory and time.
 *
 *     static uint64_t memory[96U * 1024U / 8U];
 *     cornu_ecu *ecu = cornu_init(memory, sizeof memory, config, config_bytes);
 *
 *     every 10 ms:     cornu_receive(ecu, &frame, arrival) for each frame that has come,
 *                      then send what cornu_step(ecu, now, frames) gives
 *     in background:   cornu_think(ecu)
 *
 * cornu_think may run beside the other functions, in one thread or at one lower priority.
 * All the others must be called from a single context. None blocks, allocates or does I/O.
 */
#ifndef CORNU_ECU_H
#define CORNU_ECU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cornu/frame.h"
#include "cornu/geometry.h"

#define CORNU_VERSION_MAJOR 0U
#define CORNU_VERSION_MINOR 1U
#define CORNU_VERSION_PATCH 0U

#define CORNU_STEP_MICROS 10000U
#define CORNU_MAX_STEP_FRAMES 16U

/* The controller's own state. Memory beyond it is the planner's workspace: 48 KiB more is enough
 * for everyday slots, and cluttered scenes want megabytes. */
#define CORNU_MIN_MEMORY_BYTES 49152U

typedef struct cornu_ecu cornu_ecu;

typedef enum {
    CORNU_STOP_SHUTDOWN,
    CORNU_STOP_BUS_LOST
} cornu_stop_cause;

/* What a port needs to know for diagnostics and shutdown. */
typedef struct {
    uint8_t state;       /* EcuStatus.State in cornu.dbc */
    uint8_t reason;      /* EcuStatus.Reason */
    uint8_t fault_state; /* the state in which the reason arose */
    bool faulted;        /* the reason is a fault, not a refusal or a wish of the driver */
    bool engaged;        /* a manoeuvre is under way, from the request to the hand-back */
    bool moving;
    bool configured;
    uint32_t fault_count; /* rises once for each fault */
    uint32_t config_checksum;
    uint32_t first_id; /* of Cornu's own block of messages */
    cornu_pose pose;
    float speed;            /* m/s, negative in reverse */
    float forward_distance; /* m since cornu_init */
    float reverse_distance;
} cornu_summary;

/* Start a passive controller in `memory`, which must outlive it. `config` is what the host
 * compiled from a vehicle file; it is copied. If it is missing or damaged, the controller stays
 * passive and reports no-config on the bus.
 * Returns NULL if the memory is under CORNU_MIN_MEMORY_BYTES or not aligned to 8 bytes. The
 * other functions then do nothing, and return zero. */
cornu_ecu *cornu_init(void *memory, size_t memory_bytes, const uint8_t *config,
                      size_t config_bytes);

/* Where RAM comes in two pieces: lend the planner its workspace, before the first step, in place of
 * what cornu_init left over. It must outlive the controller, and is ignored unless aligned to 8. */
void cornu_provide_workspace(cornu_ecu *ecu, void *workspace, size_t bytes);

/* Lend the distance tables that the two-step planner needs, before the first step. They are not
 * copied, and must outlive the controller. */
void cornu_provide_tables(cornu_ecu *ecu, const void *tables, size_t bytes);

/* Take one frame that arrived at `now`. Any content is safe, at any rate. Do not pass the echo of
 * the controller's own frames: that is taken for a second sender on its ids. */
void cornu_receive(cornu_ecu *ecu, const cornu_frame *frame, cornu_micros now);

/* Run one control step; call it every CORNU_STEP_MICROS. Returns how many frames it wrote.
 * The steering's rate is bounded per step, so never run steps in a burst to catch up. */
uint32_t cornu_step(cornu_ecu *ecu, cornu_micros now, cornu_frame frames[CORNU_MAX_STEP_FRAMES]);

/* Whether a frame that cornu_step gave is to leave as CAN FD: it is longer than 8 bytes, or the
 * vehicle marks its message so. A port without CAN FD may send a short one as classic. */
bool cornu_is_fd_frame(const cornu_ecu *ecu, const cornu_frame *frame);

/* Plan, if a step has asked for that. Returns false at once if not. The car stands meanwhile,
 * and the manoeuvre is given up after ten seconds without an answer. */
bool cornu_think(cornu_ecu *ecu);

/* End any manoeuvre safely. Keep stepping until the summary no longer says `engaged`, which
 * takes a little over three seconds at most. */
void cornu_stop(cornu_ecu *ecu, cornu_stop_cause cause);

cornu_summary cornu_summarise(const cornu_ecu *ecu);

#endif
