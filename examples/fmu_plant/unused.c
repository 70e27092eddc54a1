/* An FMU must export every function of the standard. These have no use for their arguments. */
#include "fmi2FunctionTypes.h"

#define RETURNS(type, name, value)                                                                 \
    type name(void)                                                                                \
    {                                                                                              \
        return value;                                                                              \
    }
#define NOTHING_TO_DO(name) RETURNS(fmi2Status, name, fmi2OK)
#define UNSUPPORTED(name) RETURNS(fmi2Status, name, fmi2Error)

RETURNS(const char *, fmi2GetTypesPlatform, fmi2TypesPlatform)
RETURNS(const char *, fmi2GetVersion, "2.0")
NOTHING_TO_DO(fmi2SetDebugLogging)
NOTHING_TO_DO(fmi2SetupExperiment)
NOTHING_TO_DO(fmi2EnterInitializationMode)
NOTHING_TO_DO(fmi2ExitInitializationMode)
NOTHING_TO_DO(fmi2Terminate)
UNSUPPORTED(fmi2Reset)
UNSUPPORTED(fmi2GetInteger)
UNSUPPORTED(fmi2GetBoolean)
UNSUPPORTED(fmi2GetString)
UNSUPPORTED(fmi2SetInteger)
UNSUPPORTED(fmi2SetBoolean)
UNSUPPORTED(fmi2SetString)
UNSUPPORTED(fmi2GetFMUstate)
UNSUPPORTED(fmi2SetFMUstate)
UNSUPPORTED(fmi2FreeFMUstate)
UNSUPPORTED(fmi2SerializeFMUstate)
UNSUPPORTED(fmi2DeSerializeFMUstate)
UNSUPPORTED(fmi2SerializedFMUstateSize)
UNSUPPORTED(fmi2GetDirectionalDerivative)
UNSUPPORTED(fmi2SetRealInputDerivatives)
UNSUPPORTED(fmi2GetRealOutputDerivatives)
UNSUPPORTED(fmi2CancelStep)
UNSUPPORTED(fmi2GetStatus)
UNSUPPORTED(fmi2GetRealStatus)
UNSUPPORTED(fmi2GetIntegerStatus)
UNSUPPORTED(fmi2GetBooleanStatus)
UNSUPPORTED(fmi2GetStringStatus)
