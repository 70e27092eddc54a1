/* The core as a block in a model, with frames as rows of 32-bit integers.
 * The FMU and the S-function are both shells around it. */
#ifndef CORNU_BLOCK_H
#define CORNU_BLOCK_H

#include "cornu/ecu.h"
#include "model/settings.h"

/* A full bus at 500 kbit/s carries 45 long frames in a step. */
#define CORNU_BLOCK_INPUT_FRAMES 64U

/* The columns of a row. The data words hold bytes 0 to 3 and 4 to 7, lowest byte first. */
typedef enum {
    CORNU_COLUMN_ID,
    CORNU_COLUMN_EXTENDED,
    CORNU_COLUMN_BUS,
    CORNU_COLUMN_LENGTH,
    CORNU_COLUMN_DATA_LOW,
    CORNU_COLUMN_DATA_HIGH,
    CORNU_COLUMN_AGE, /* microseconds from the frame's arrival to the step; 0 if unknown */
    CORNU_COLUMN_COUNT
} cornu_column;

/* Each port is a count of frames, and then the rows. */
#define CORNU_BLOCK_INPUTS (1U + (CORNU_BLOCK_INPUT_FRAMES * CORNU_COLUMN_COUNT))
#define CORNU_BLOCK_OUTPUTS (1U + (CORNU_MAX_STEP_FRAMES * CORNU_COLUMN_COUNT))

typedef struct {
    cornu_ecu *ecu;
    cornu_micros now;
    uint64_t memory[CORNU_CORE_BYTES / sizeof(uint64_t)];
} cornu_block;

void cornu_block_init(cornu_block *block);

/* One step of 10 ms. Rows that are no classic frame are passed over. */
void cornu_block_step(cornu_block *block, const int32_t inputs[CORNU_BLOCK_INPUTS],
                      int32_t outputs[CORNU_BLOCK_OUTPUTS]);

#endif
