/* A stand-in for generated code: it calls the S-function as a multitasking model would. */
static SimStruct model;
static long steps;

void model_start(void)
{
    mdlInitializeSizes(&model);
    mdlInitializeSampleTimes(&model);
    mdlStart(&model);
}

int model_width(int of_output)
{
    return of_output ? model.output_width : model.input_width;
}

void model_step(const int32_t *input, int32_t *output)
{
    model.input = input;
    model.output = output;
    for (int rate = 0; rate < model.rate_count; rate++) {
        if (steps % (long)(model.periods[rate] / 0.01 + 0.5) == 0) {
            mdlOutputs(&model, rate);
        }
    }
    steps++;
}

void model_stop(void)
{
    mdlTerminate(&model);
}
