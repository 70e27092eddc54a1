/* An FMI 2.0 co-simulation FMU. A value reference is an index into the inputs, then the outputs. */
#include <stdlib.h>
#include <string.h>

#ifndef FMI2_OVERRIDE_FUNCTION_PREFIX
#define FMI2_FUNCTION_PREFIX cornu_
#endif
#include "fmi2Functions.h"
#include "model/block.h"

#define STEP_SECONDS 0.01
#define STEP_TOLERANCE 1e-6
#define VALUE_COUNT (CORNU_BLOCK_INPUTS + CORNU_BLOCK_OUTPUTS)

typedef struct {
    cornu_block block;
    int32_t values[VALUE_COUNT];
    fmi2CallbackLogger log;
    fmi2ComponentEnvironment environment;
} instance;

static fmi2Status refuse(fmi2Component component, const char *cause)
{
    const instance *self = component;
    if ((self != NULL) && (self->log != NULL)) {
        self->log(self->environment, "cornu", fmi2Error, "logStatusError", "%s", cause);
    }
    return fmi2Error;
}

const char *fmi2GetTypesPlatform(void)
{
    return fmi2TypesPlatform;
}

const char *fmi2GetVersion(void)
{
    return fmi2Version;
}

fmi2Status fmi2Reset(fmi2Component component)
{
    instance *self = component;
    memset(self->values, 0, sizeof self->values);
    cornu_block_init(&self->block);
    return fmi2OK;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                              fmi2Boolean logging)
{
    if ((type != fmi2CoSimulation) || (guid == NULL) || (strcmp(guid, CORNU_GUID) != 0) ||
        (callbacks == NULL)) {
        return NULL;
    }
    instance *self = malloc(sizeof *self);
    if (self != NULL) {
        self->log = callbacks->logger;
        self->environment = callbacks->componentEnvironment;
        fmi2Reset(self);
    }
    return self;
}

void fmi2FreeInstance(fmi2Component component)
{
    free(component);
}

fmi2Status fmi2GetInteger(fmi2Component component, const fmi2ValueReference references[],
                          size_t count, fmi2Integer values[])
{
    const instance *self = component;
    for (size_t i = 0U; i < count; i++) {
        if (references[i] >= VALUE_COUNT) {
            return refuse(component, "no such variable");
        }
        values[i] = self->values[references[i]];
    }
    return fmi2OK;
}

fmi2Status fmi2SetInteger(fmi2Component component, const fmi2ValueReference references[],
                          size_t count, const fmi2Integer values[])
{
    instance *self = component;
    for (size_t i = 0U; i < count; i++) {
        if (references[i] >= CORNU_BLOCK_INPUTS) {
            return refuse(component, "no such input");
        }
        self->values[references[i]] = values[i];
    }
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component component, fmi2Real time, fmi2Real step, fmi2Boolean final)
{
    instance *self = component;
    if (!((step > (STEP_SECONDS - STEP_TOLERANCE)) && (step < (STEP_SECONDS + STEP_TOLERANCE)))) {
        return refuse(component, "the communication step must be 0.01 s");
    }
    cornu_block_step(&self->block, self->values, &self->values[CORNU_BLOCK_INPUTS]);
    cornu_think(self->block.ecu);
    return fmi2OK;
}

/* The standard wants every one of its functions, whether or not a model has a use for it. */
#define NOTHING_TO_DO(name, ...)                                                                   \
    fmi2Status name(__VA_ARGS__)                                                                   \
    {                                                                                              \
        return fmi2OK;                                                                             \
    }
#define NO_VARIABLES(name, type)                                                                   \
    fmi2Status name(fmi2Component c, const fmi2ValueReference r[], size_t count, type values[])    \
    {                                                                                              \
        return (count == 0U) ? fmi2OK : refuse(c, "every variable is an integer");                 \
    }
/* A step never ends early or runs on, so there is no status; asking for one is no error. */
#define NO_STATUS(name, type)                                                                      \
    fmi2Status name(fmi2Component c, const fmi2StatusKind kind, type *value)                       \
    {                                                                                              \
        return fmi2Discard;                                                                        \
    }
#define UNSUPPORTED(name, ...)                                                                     \
    fmi2Status name(__VA_ARGS__)                                                                   \
    {                                                                                              \
        return refuse(c, #name " is not supported");                                               \
    }

NOTHING_TO_DO(fmi2SetDebugLogging, fmi2Component c, fmi2Boolean on, size_t n, const fmi2String s[])
NOTHING_TO_DO(fmi2SetupExperiment, fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
              fmi2Real start, fmi2Boolean has_stop, fmi2Real stop)
NOTHING_TO_DO(fmi2EnterInitializationMode, fmi2Component c)
NOTHING_TO_DO(fmi2ExitInitializationMode, fmi2Component c)
NOTHING_TO_DO(fmi2Terminate, fmi2Component c)
NO_VARIABLES(fmi2GetReal, fmi2Real)
NO_VARIABLES(fmi2GetBoolean, fmi2Boolean)
NO_VARIABLES(fmi2GetString, fmi2String)
NO_VARIABLES(fmi2SetReal, const fmi2Real)
NO_VARIABLES(fmi2SetBoolean, const fmi2Boolean)
NO_VARIABLES(fmi2SetString, const fmi2String)
UNSUPPORTED(fmi2GetFMUstate, fmi2Component c, fmi2FMUstate *state)
UNSUPPORTED(fmi2SetFMUstate, fmi2Component c, fmi2FMUstate state)
UNSUPPORTED(fmi2FreeFMUstate, fmi2Component c, fmi2FMUstate *state)
UNSUPPORTED(fmi2SerializedFMUstateSize, fmi2Component c, fmi2FMUstate state, size_t *size)
UNSUPPORTED(fmi2SerializeFMUstate, fmi2Component c, fmi2FMUstate state, fmi2Byte b[], size_t n)
UNSUPPORTED(fmi2DeSerializeFMUstate, fmi2Component c, const fmi2Byte b[], size_t n, fmi2FMUstate *s)
UNSUPPORTED(fmi2GetDirectionalDerivative, fmi2Component c, const fmi2ValueReference unknown[],
            size_t m, const fmi2ValueReference known[], size_t n, const fmi2Real in[],
            fmi2Real out[])
UNSUPPORTED(fmi2SetRealInputDerivatives, fmi2Component c, const fmi2ValueReference r[], size_t n,
            const fmi2Integer order[], const fmi2Real values[])
UNSUPPORTED(fmi2GetRealOutputDerivatives, fmi2Component c, const fmi2ValueReference r[], size_t n,
            const fmi2Integer order[], fmi2Real values[])
UNSUPPORTED(fmi2CancelStep, fmi2Component c)
NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetRealStatus, fmi2Real)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetBooleanStatus, fmi2Boolean)
NO_STATUS(fmi2GetStringStatus, fmi2String)
