/* A Simulink level-2 C S-function. It has two rates: steps at 10 ms, and planning at 50 ms, so
 * that a multitasking model plans in a task which the steps interrupt. */
#define S_FUNCTION_NAME cornu_sfunction
#define S_FUNCTION_LEVEL 2

#include <stdlib.h>

#include "model/block.h"
#include "simstruc.h"

#define STEP_RATE 0
#define THINK_RATE 1
#define STEP_SECONDS 0.01
#define THINK_SECONDS 0.05

static void mdlInitializeSizes(SimStruct *S)
{
    ssSetNumSFcnParams(S, 0);
    if (!ssSetNumInputPorts(S, 1) || !ssSetNumOutputPorts(S, 1)) {
        return;
    }
    ssSetInputPortWidth(S, 0, CORNU_BLOCK_INPUTS);
    ssSetInputPortDataType(S, 0, SS_INT32);
    ssSetInputPortRequiredContiguous(S, 0, 1);
    ssSetInputPortDirectFeedThrough(S, 0, 1);
    ssSetOutputPortWidth(S, 0, CORNU_BLOCK_OUTPUTS);
    ssSetOutputPortDataType(S, 0, SS_INT32);
    ssSetNumSampleTimes(S, 2);
    ssSetNumPWork(S, 1);
}

static void mdlInitializeSampleTimes(SimStruct *S)
{
    ssSetSampleTime(S, STEP_RATE, STEP_SECONDS);
    ssSetOffsetTime(S, STEP_RATE, 0.0);
    ssSetSampleTime(S, THINK_RATE, THINK_SECONDS);
    ssSetOffsetTime(S, THINK_RATE, 0.0);
}

#define MDL_START
static void mdlStart(SimStruct *S)
{
    cornu_block *block = malloc(sizeof *block);
    ssSetPWorkValue(S, 0, block);
    if (block == NULL) {
        ssSetErrorStatus(S, "no memory for Cornu");
        return;
    }
    cornu_block_init(block);
}

static void mdlOutputs(SimStruct *S, int_T tid)
{
    cornu_block *block = ssGetPWorkValue(S, 0);
    if (ssIsSampleHit(S, STEP_RATE, tid)) {
        cornu_block_step(block, ssGetInputPortSignal(S, 0), ssGetOutputPortSignal(S, 0));
    }
    if (ssIsSampleHit(S, THINK_RATE, tid)) {
        (void)cornu_think(block->ecu);
    }
}

static void mdlTerminate(SimStruct *S)
{
    free(ssGetPWorkValue(S, 0));
}

#ifdef MATLAB_MEX_FILE
#include "simulink.c"
#else
#include "cg_sfun.h"
#endif
