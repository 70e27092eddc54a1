#include "safety/monitor.h"

#include "control/stopping.h"
#include "sense/clock.h"
#include "sense/linkage.h"
#include "sense/scale.h"

#define LONGEST_STEP 0.055F         /* s: four missed steps */
#define FOREIGN_MEMORY 0.5F         /* s */
#define WHEEL_TOLERANCE 0.03F       /* m of slip, beyond... */
#define WHEEL_TOLERANCE_PULSES 2.5F /* ...what counting and a roll against the gear can explain */
#define STEER_TOLERANCE 0.02F       /* rad at the road wheels, and twice that near rest */
#define LAG_TOLERANCE 0.75F         /* of the lag that is expected */
#define LAGGING_SECONDS 0.045F
#define HANDS_SECONDS 0.025F  /* two frames: one may be a jolt */
#define FIRM_GRIP 2.5F        /* override torques, that no inertia explains */
#define CLEAR_GRIP 1.42F      /* override torques, that inertia keeps up for no more than... */
#define CLEAR_SECONDS 0.065F  /* ...this, as the EPAS starts or stops */
#define LIGHT_SECONDS 0.125F  /* the same for one override torque */
#define INERTIA_SHOWS 0.3F    /* override torques */
#define LEAST_SWERVE 0.02F    /* full rates */
#define CLEAR_SWERVE 0.4F     /* full rates: a change that is worth measuring by */
#define INERTIA_DOUBT 0.15F   /* s of those, after which a wheel that showed no inertia has none */
#define USUAL_SWERVE 0.5F     /* full rates: inertia outlasts those times in any larger one */
#define SWERVE_FADE 0.5F      /* s */
#define SPEED_TOLERANCE 0.12F /* m/s: the noise of a speed from pulses */
#define SUDDEN_DROP 0.3F      /* m/s in one step */
#define LURCH 0.12F           /* m that a bump or a slope may add beyond that */
#define DRIVE_FADE 0.5F       /* s: time constant within which the drive slows */
#define WEAK_BRAKING 0.5F     /* of the vehicle file's: downhill, and while the pressure builds */
#define DRIVER_FADE 1.5F      /* s: the same for a driver */
#define DRIVE_REACTION 0.075F /* s before the drive begins to slow, and the wheels tell */
#define DRIVER_REACTION 0.7F  /* s: the same for a driver */
#define DRIVE_STOP 3.0F       /* s within which a car that is told to stop must stand */
#define DRIVER_STOP 6.0F      /* s: the same for a driver */
#define DRIVER_EXCESS 1.4F    /* drivers wander around the limit that they are shown */
#define ROLLBACK 0.02F     /* m that a car may roll as its brake comes off, and two pulses more */
#define HILL_ROLLBACK 0.2F /* m more in the right gear, on the steepest slope */
#define CORRIDOR 0.25F     /* m */

static float reading(const cornu_situation *now, cornu_input role)
{
    return now->inputs->readings[role].value;
}

static cornu_reason first_of(cornu_reason first, cornu_reason second)
{
    return (first != CORNU_REASON_NONE) ? first : second;
}

static cornu_reason when(bool condition, cornu_reason reason)
{
    return condition ? reason : CORNU_REASON_NONE;
}

static cornu_reason input_fault(const cornu_situation *now, cornu_input role, cornu_reason timeout)
{
    const cornu_reason reasons[] = {
        [CORNU_HEALTH_GOOD] = CORNU_REASON_NONE,
        [CORNU_HEALTH_UNBOUND] = CORNU_REASON_NONE,
        [CORNU_HEALTH_TIMEOUT] = timeout,
        [CORNU_HEALTH_BAD_CHECKSUM] = CORNU_REASON_BAD_CHECKSUM,
        [CORNU_HEALTH_BAD_COUNTER] = CORNU_REASON_BAD_COUNTER,
        [CORNU_HEALTH_BAD_LENGTH] = CORNU_REASON_BAD_LENGTH,
        [CORNU_HEALTH_INVALID] = CORNU_REASON_INVALID_SIGNAL,
        [CORNU_HEALTH_IMPLAUSIBLE] = CORNU_REASON_IMPLAUSIBLE_SIGNAL,
    };
    return reasons[now->inputs->readings[role].health];
}

cornu_reason cornu_odometry_fault(const cornu_situation *now)
{
    const float slip = WHEEL_TOLERANCE + (WHEEL_TOLERANCE_PULSES * now->config->metres_per_pulse);
    cornu_reason fault = input_fault(now, CORNU_IN_STEERING_ANGLE, CORNU_REASON_STEERING_TIMEOUT);

    for (uint32_t role = CORNU_IN_PULSES_FL; role <= (uint32_t)CORNU_IN_DIRECTION; role++) {
        fault = first_of(fault, input_fault(now, (cornu_input)role, CORNU_REASON_WHEEL_TIMEOUT));
    }
    fault = first_of(fault, input_fault(now, CORNU_IN_GEAR, CORNU_REASON_GEAR_TIMEOUT));
    return first_of(fault, when(now->odometry->disagreement > slip, CORNU_REASON_WHEELS_DISAGREE));
}

static bool hands_on(const cornu_monitor *monitor, const cornu_situation *now)
{
    return monitor->wheel.is_gripped || cornu_is_on(now->inputs, CORNU_IN_DRIVER_OVERRIDE);
}

static bool is_twisted(const cornu_situation *now, float override_torques)
{
    return cornu_abs(reading(now, CORNU_IN_DRIVER_TORQUE)) >
           (override_torques * now->config->override_torque);
}

/* For how long the torque has been beyond `override_torques`, the same way round. */
static float twisted_for(float before, const cornu_situation *now, float override_torques)
{
    const float way = cornu_sign(reading(now, CORNU_IN_DRIVER_TORQUE));
    return is_twisted(now, override_torques)
               ? (way * (cornu_max(way * before, 0.0F) + now->seconds))
               : 0.0F;
}

/* The torque sensor also feels the wheel's inertia whenever the EPAS changes its rate. That is over
 * once the rate has changed, so a hand is what lasts longer. Only on a wheel that is known to show
 * no inertia, or has not been turned yet, is it a hand at once. */
static void feel_wheel(cornu_monitor *monitor, const cornu_situation *now)
{
    cornu_wheel_feel *wheel = &monitor->wheel;
    const float delay = now->config->steering_delay + CORNU_STEP_SECONDS;
    const float full_lag = delay * now->config->vehicle.max_steer_rate;
    const float rate = (monitor->steer - monitor->expected_steer) / full_lag;
    const float swerve = (cornu_abs(rate - wheel->rate) * delay) / CORNU_STEP_SECONDS;
    const float kept = is_twisted(now, 1.0F) ? 1.0F : cornu_kept_over(now->seconds, SWERVE_FADE);
    /* An EPAS that has stalled catches up unbidden, once the tyres roll. */
    const float stalled = cornu_min(
        cornu_abs(monitor->expected_steer - now->odometry->steer) / full_lag, CORNU_RATE_HEADROOM);
    cornu_inertia *inertia = &wheel->inertia;

    wheel->rate = rate;
    wheel->swerve = cornu_max(cornu_max(swerve, stalled), wheel->swerve * kept);
    wheel->has_turned = wheel->has_turned || (swerve > LEAST_SWERVE);
    const bool is_known = inertia->doubted >= INERTIA_DOUBT;
    if ((wheel->swerve > CLEAR_SWERVE) && is_twisted(now, INERTIA_SHOWS) &&
        !(is_known && is_twisted(now, 1.0F))) {
        inertia->shows = true;
    }
    inertia->doubted += (swerve > CLEAR_SWERVE) ? now->seconds : 0.0F;
    const bool is_light = !inertia->shows && (is_known || !wheel->has_turned);
    const float starts =
        cornu_max(wheel->swerve / (is_known ? USUAL_SWERVE : CORNU_RATE_HEADROOM), 1.0F);

    wheel->light = twisted_for(wheel->light, now, 1.0F);
    wheel->clear = twisted_for(wheel->clear, now, CLEAR_GRIP);
    wheel->firm = twisted_for(wheel->firm, now, FIRM_GRIP);
    wheel->is_gripped =
        (cornu_abs(wheel->light) > (is_light ? HANDS_SECONDS : (starts * LIGHT_SECONDS))) ||
        (cornu_abs(wheel->clear) > (starts * CLEAR_SECONDS)) ||
        (cornu_abs(wheel->firm) > HANDS_SECONDS);
}

static bool epas_is(const cornu_situation *now, cornu_epas_state state)
{
    return reading(now, CORNU_IN_EPAS_STATE) == (float)state;
}

/* What forbids engaging as much as it forbids going on. */
static cornu_reason standing_fault(const cornu_monitor *monitor, const cornu_situation *now)
{
    cornu_reason fault = when(hands_on(monitor, now), CORNU_REASON_DRIVER_OVERRIDE);
    fault = first_of(fault, cornu_odometry_fault(now));
    fault = first_of(fault, input_fault(now, CORNU_IN_EPAS_STATE, CORNU_REASON_EPAS_TIMEOUT));
    fault = first_of(fault, input_fault(now, CORNU_IN_DRIVER_TORQUE, CORNU_REASON_EPAS_TIMEOUT));
    fault = first_of(fault, input_fault(now, CORNU_IN_DRIVER_OVERRIDE, CORNU_REASON_EPAS_TIMEOUT));
    fault = first_of(fault, when(epas_is(now, CORNU_EPAS_FAULT), CORNU_REASON_EPAS_FAULT));
    fault = first_of(fault, now->ranges->fault);
    return first_of(fault, when(monitor->foreign_alert > 0.0F, CORNU_REASON_FOREIGN_SENDER));
}

/* What the brake, accelerator and gear actuators of a drive-by-wire kit say of themselves. */
static cornu_reason kit_fault(const cornu_situation *now)
{
    const cornu_inputs *inputs = now->inputs;
    cornu_reason fault =
        when(cornu_is_on(inputs, CORNU_IN_DRIVE_OVERRIDE), CORNU_REASON_DRIVER_OVERRIDE);

    fault =
        first_of(fault, when(cornu_is_on(inputs, CORNU_IN_DRIVE_FAULT), CORNU_REASON_DRIVE_FAULT));
    for (uint32_t role = CORNU_IN_DRIVE_FAULT; role <= (uint32_t)CORNU_IN_DRIVE_DISABLED; role++) {
        fault = first_of(fault, input_fault(now, (cornu_input)role, CORNU_REASON_DRIVE_FAULT));
    }
    return fault;
}

static bool steering_lags(cornu_monitor *monitor, const cornu_situation *now)
{
    /* Near the lock an EPAS may stall at rest, and the rack may end sooner than the file says. */
    const float reach = cornu_max(CORNU_STALL_SHARE * now->config->vehicle.max_steer,
                                  cornu_abs(now->odometry->steer));
    const float lag = monitor->steer - monitor->expected_steer;
    const float scrub = (cornu_abs(now->odometry->speed) < CORNU_SCRUB_SPEED) ? 2.0F : 1.0F;
    const float tolerance = scrub * (STEER_TOLERANCE + (LAG_TOLERANCE * cornu_abs(lag)));
    const bool away = cornu_abs(now->odometry->steer -
                                cornu_clamp(monitor->expected_steer, -reach, reach)) > tolerance;

    monitor->expected_steer += lag * now->seconds / (now->config->steering_delay + now->seconds);
    monitor->lagging = away ? (monitor->lagging + now->seconds) : 0.0F;
    return monitor->lagging > LAGGING_SECONDS;
}

static float bounded_speed(const cornu_situation *now, const cornu_intent *intent)
{
    return cornu_min(intent->speed,
                     intent->searching ? CORNU_TOP_SEARCH_SPEED : now->config->vehicle.max_speed);
}

static bool too_fast(cornu_monitor *monitor, const cornu_situation *now, const cornu_intent *intent)
{
    const float dead_time = cornu_dead_time(&now->config->drive);
    const float fade = intent->automatic ? (DRIVE_FADE + dead_time) : DRIVER_FADE;
    const float wanted = bounded_speed(now, intent);
    const float creep = (wanted > 0.0F) ? now->config->drive.creep_speed : 0.0F;
    const float allowed = cornu_max(intent->automatic ? wanted : (DRIVER_EXCESS * wanted), creep);
    const float drive_reaction = DRIVE_REACTION + dead_time;
    /* A sudden stop waits out the dead time too, though the car was slowing already. */
    const float so_far = (allowed < (monitor->asked_speed - SUDDEN_DROP)) ? 0.0F : monitor->slowing;

    monitor->asked_speed = allowed;
    monitor->slowing = (allowed < monitor->allowed_speed) ? (so_far + now->seconds) : 0.0F;
    if (monitor->slowing > (intent->automatic ? drive_reaction : DRIVER_REACTION)) {
        const float by_lag = (monitor->allowed_speed - allowed) / (fade + now->seconds);
        const float by_brake = WEAK_BRAKING * now->config->drive.braking;
        monitor->allowed_speed -= cornu_min(by_lag, by_brake) * now->seconds;
    }
    monitor->allowed_speed = cornu_max(monitor->allowed_speed, allowed);

    const float excess =
        cornu_abs(now->odometry->speed) - (monitor->allowed_speed + SPEED_TOLERANCE);
    const bool should_stand = monitor->allowed_speed < (0.5F * SPEED_TOLERANCE);
    monitor->lurch = cornu_max(monitor->lurch + (excess * now->seconds), 0.0F);
    return should_stand ? (excess > 0.0F)
                        : (monitor->lurch > cornu_scaled(&now->config->vehicle, LURCH));
}

/* A creep is within the tolerance on speed, but it reaches the next obstacle all the same. */
static bool creeps_on(cornu_monitor *monitor, const cornu_situation *now,
                      const cornu_intent *intent)
{
    const bool as_asked = (intent->speed > 0.0F) || now->odometry->at_rest;

    monitor->stopping = as_asked ? 0.0F : (monitor->stopping + now->seconds);
    return monitor->stopping > (intent->automatic ? DRIVE_STOP : DRIVER_STOP);
}

static bool goes_wrong_way(cornu_monitor *monitor, const cornu_situation *now,
                           const cornu_intent *intent)
{
    const float direction = (intent->gear == CORNU_GEAR_REVERSE) ? -1.0F : 1.0F;
    const bool in_gear = reading(now, CORNU_IN_GEAR) == (float)intent->gear;
    const float limit =
        cornu_scaled(&now->config->vehicle, ROLLBACK + (in_gear ? HILL_ROLLBACK : 0.0F)) +
        (2.0F * now->config->metres_per_pulse);
    const bool driven = intent->automatic && (intent->speed > 0.0F);
    /* Travel that may yet be taken back must not count twice then. */
    const float least = now->odometry->rolling.provisional ? -HILL_ROLLBACK : 0.0F;

    monitor->wrong_way = cornu_max(monitor->wrong_way - (direction * now->odometry->travel), least);
    return (monitor->wrong_way > limit) || (driven && !in_gear);
}

/* What can only go wrong once the ECU is in charge of the steering. */
static cornu_reason driving_fault(cornu_monitor *monitor, const cornu_situation *now,
                                  const cornu_intent *intent)
{
    cornu_reason fault = when(!epas_is(now, CORNU_EPAS_ACTIVE), CORNU_REASON_EPAS_FAULT);
    fault = first_of(fault, when(now->seconds > LONGEST_STEP, CORNU_REASON_MISSED_STEPS));
    fault = first_of(fault, when(steering_lags(monitor, now), CORNU_REASON_STEERING_NOT_FOLLOWING));
    fault = first_of(fault, when(too_fast(monitor, now, intent), CORNU_REASON_OVERSPEED));
    fault = first_of(fault, when(creeps_on(monitor, now, intent), CORNU_REASON_OVERSPEED));
    fault =
        first_of(fault, when(goes_wrong_way(monitor, now, intent), CORNU_REASON_WRONG_DIRECTION));
    return first_of(fault, when(!(intent->drift <= CORRIDOR), CORNU_REASON_LEFT_CORRIDOR));
}

/* Holding the angle while the car stops is gentlest, unless it means a fight. That may begin after
 * the fault that latched. */
static bool must_let_go(const cornu_monitor *monitor, const cornu_situation *now,
                        const cornu_intent *intent)
{
    const bool epas_failed =
        intent->handshake_done ? !epas_is(now, CORNU_EPAS_ACTIVE) : epas_is(now, CORNU_EPAS_FAULT);
    return hands_on(monitor, now) || epas_failed || (monitor->foreign_alert > 0.0F);
}

/* Move the request toward its target within the limits of angle and rate. Until the ECU steers,
 * the target is where the wheels are; after a fault it is where they were told to be. */
static void bound_steering(cornu_monitor *monitor, const cornu_situation *now,
                           const cornu_intent *intent)
{
    const cornu_vehicle *vehicle = &now->config->vehicle;
    const float lock = CORNU_ANGLE_HEADROOM * vehicle->max_steer;
    const float stride = CORNU_RATE_HEADROOM * vehicle->max_steer_rate * CORNU_STEP_SECONDS;
    const bool steers = intent->handshake_done && !monitor->handed_back;
    float target = now->odometry->steer;

    if (steers) {
        target = (monitor->fault == CORNU_REASON_NONE) ? intent->steer : monitor->steer;
    }
    if (!cornu_is_finite(target)) {
        target = monitor->steer;
    }
    if (monitor->sending) {
        target = cornu_clamp(target, monitor->steer - stride, monitor->steer + stride);
    }
    monitor->steer = cornu_clamp(target, -lock, lock);
    if (!steers) {
        monitor->expected_steer = monitor->steer;
    }
}

void cornu_monitor_foreign_frame(cornu_monitor *monitor)
{
    monitor->foreign_alert = FOREIGN_MEMORY;
}

cornu_reason cornu_monitor_rearm(cornu_monitor *monitor, const cornu_situation *now)
{
    const cornu_inertia inertia = monitor->wheel.inertia;

    *monitor =
        (cornu_monitor){.foreign_alert = monitor->foreign_alert, .wheel = {.inertia = inertia}};
    return first_of(when(is_twisted(now, 1.0F), CORNU_REASON_DRIVER_OVERRIDE),
                    standing_fault(monitor, now));
}

cornu_requests cornu_monitor_step(cornu_monitor *monitor, const cornu_situation *now,
                                  const cornu_intent *intent)
{
    cornu_requests requests = {.steering = false};

    if (intent->engaged) {
        feel_wheel(monitor, now);
        if (intent->automatic) {
            monitor->fault = first_of(monitor->fault, kit_fault(now));
        }
        monitor->fault = first_of(monitor->fault, standing_fault(monitor, now));
        if (intent->handshake_done) {
            monitor->fault = first_of(monitor->fault, driving_fault(monitor, now, intent));
        }
        if (must_let_go(monitor, now, intent)) {
            monitor->handed_back = true;
        }
        bound_steering(monitor, now, intent);

        const bool go = (monitor->fault == CORNU_REASON_NONE) && (intent->speed > 0.0F);
        requests = (cornu_requests){
            .steering = true,
            .steer_mode = monitor->handed_back ? CORNU_STEER_IDLE : intent->steer_mode,
            .steering_angle =
                cornu_wheel_angle(now->config, monitor->steer) + now->config->steering_zero,
            .driving = intent->automatic,
            .speed = go ? bounded_speed(now, intent) : 0.0F,
            .gear = intent->gear,
            .brake = !go};
    }
    monitor->sending = intent->engaged;
    monitor->foreign_alert = cornu_max(monitor->foreign_alert - now->seconds, 0.0F);
    return requests;
}
