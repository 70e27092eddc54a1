/* A stand-in for the few parts of Simulink's simstruc.h that the S-function uses. */
#include <stdint.h>

#define SS_INT32 6

typedef int int_T;
typedef struct {
    int input_width, output_width, rate_count;
    double periods[2];
    const int32_t *input;
    int32_t *output;
    void *work;
    const char *error;
} SimStruct;

#define ssSetNumSFcnParams(S, count) ((void)0)
#define ssSetNumInputPorts(S, count) ((count) == 1)
#define ssSetNumOutputPorts(S, count) ((count) == 1)
#define ssSetInputPortWidth(S, port, width) ((S)->input_width = (width))
#define ssSetOutputPortWidth(S, port, width) ((S)->output_width = (width))
#define ssSetInputPortDataType(S, port, type) ((void)(type))
#define ssSetOutputPortDataType(S, port, type) ((void)(type))
#define ssSetInputPortRequiredContiguous(S, port, on) ((void)0)
#define ssSetInputPortDirectFeedThrough(S, port, on) ((void)0)
#define ssSetNumSampleTimes(S, count) ((S)->rate_count = (count))
#define ssSetSampleTime(S, rate, seconds) ((S)->periods[rate] = (seconds))
#define ssSetOffsetTime(S, rate, seconds) ((void)0)
#define ssSetNumPWork(S, count) ((void)0)
#define ssSetPWorkValue(S, index, value) ((S)->work = (value))
#define ssGetPWorkValue(S, index) ((S)->work)
#define ssSetErrorStatus(S, text) ((S)->error = (text))
#define ssGetInputPortSignal(S, port) ((const void *)(S)->input)
#define ssGetOutputPortSignal(S, port) ((void *)(S)->output)
#define ssIsSampleHit(S, rate, tid) ((rate) == (tid))
