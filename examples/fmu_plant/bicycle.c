/* A single-track car as an FMI 2.0 co-simulation FMU. */
#include <math.h>
#include <stdlib.h>

#include "fmi2Functions.h"

#define STEERING_LAG 0.14 /* s */
#define DRIVE_LAG 0.25    /* s */
#define BRAKING 2.0       /* m/s^2 */

/* The value references of modelDescription.xml. */
enum {
    STEERING_REQUEST,
    SPEED_REQUEST,
    GEAR_REQUEST,
    BRAKE_REQUEST
};
enum {
    X = BRAKE_REQUEST + 1,
    Y,
    HEADING,
    SPEED,
    STEER
};
enum {
    WHEELBASE = STEER + 1,
    STEERING_RATIO,
    MAX_STEER_RATE,
    VARIABLE_COUNT
};

enum {
    PARK,
    REVERSE,
    NEUTRAL,
    DRIVE
};

fmi2Status fmi2DoStep(fmi2Component component, fmi2Real time, fmi2Real step, fmi2Boolean final)
{
    double *car = component;

    const double error = car[STEERING_REQUEST] / car[STEERING_RATIO] - car[STEER];
    const double fastest = 1.25 * car[MAX_STEER_RATE];
    car[STEER] += step * fmax(-fastest, fmin(error / STEERING_LAG, fastest));

    const int direction = (car[GEAR_REQUEST] == DRIVE) - (car[GEAR_REQUEST] == REVERSE);
    if (car[BRAKE_REQUEST] > 0.0 || direction == 0) {
        car[SPEED] = copysign(fmax(fabs(car[SPEED]) - step * BRAKING, 0.0), car[SPEED]);
    } else {
        car[SPEED] += step * (direction * car[SPEED_REQUEST] - car[SPEED]) / DRIVE_LAG;
    }

    const double turn = step * car[SPEED] * tan(car[STEER]) / car[WHEELBASE];
    car[X] += step * car[SPEED] * cos(car[HEADING] + turn / 2.0);
    car[Y] += step * car[SPEED] * sin(car[HEADING] + turn / 2.0);
    car[HEADING] += turn;
    return fmi2OK;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                              fmi2Boolean logging)
{
    double *car = calloc(VARIABLE_COUNT, sizeof *car);
    if (car != NULL) {
        car[WHEELBASE] = 2.58;
        car[STEERING_RATIO] = 15.0;
        car[MAX_STEER_RATE] = 0.43;
    }
    return car;
}

void fmi2FreeInstance(fmi2Component component)
{
    free(component);
}

fmi2Status fmi2GetReal(fmi2Component component, const fmi2ValueReference references[], size_t count,
                       fmi2Real values[])
{
    const double *car = component;
    for (size_t i = 0; i < count; i++) {
        if (references[i] >= VARIABLE_COUNT) {
            return fmi2Error;
        }
        values[i] = car[references[i]];
    }
    return fmi2OK;
}

fmi2Status fmi2SetReal(fmi2Component component, const fmi2ValueReference references[], size_t count,
                       const fmi2Real values[])
{
    double *car = component;
    for (size_t i = 0; i < count; i++) {
        if (references[i] >= VARIABLE_COUNT) {
            return fmi2Error;
        }
        car[references[i]] = values[i];
    }
    return fmi2OK;
}
