#include "model/block.h"

#include <string.h>

#define CLASSIC_BYTES 8U

static const uint8_t config[] = {CORNU_CONFIG_BYTES};

void cornu_block_init(cornu_block *block)
{
    block->ecu = cornu_init(block->memory, sizeof block->memory, config, sizeof config);
    block->now = 0U;
}

static void receive(cornu_block *block, const int32_t *row)
{
    if (((uint32_t)row[CORNU_COLUMN_LENGTH] > CLASSIC_BYTES) || (row[CORNU_COLUMN_AGE] < 0)) {
        return;
    }
    cornu_frame frame = {.id = (uint32_t)row[CORNU_COLUMN_ID],
                         .extended = row[CORNU_COLUMN_EXTENDED] != 0,
                         .bus = (uint8_t)row[CORNU_COLUMN_BUS],
                         .length = (uint8_t)row[CORNU_COLUMN_LENGTH]};
    for (uint32_t i = 0U; i < frame.length; i++) {
        const uint32_t word = (uint32_t)row[CORNU_COLUMN_DATA_LOW + (i / 4U)];
        frame.data[i] = (uint8_t)(word >> (8U * (i % 4U)));
    }
    cornu_receive(block->ecu, &frame, block->now - (uint32_t)row[CORNU_COLUMN_AGE]);
}

static void fill_row(int32_t *row, const cornu_frame *frame)
{
    uint32_t words[2] = {0U, 0U};
    for (uint32_t i = 0U; (i < frame->length) && (i < CLASSIC_BYTES); i++) {
        words[i / 4U] |= (uint32_t)frame->data[i] << (8U * (i % 4U));
    }
    row[CORNU_COLUMN_ID] = (int32_t)frame->id;
    row[CORNU_COLUMN_EXTENDED] = frame->extended ? 1 : 0;
    row[CORNU_COLUMN_BUS] = frame->bus;
    row[CORNU_COLUMN_LENGTH] = frame->length;
    memcpy(&row[CORNU_COLUMN_DATA_LOW], words, sizeof words);
}

void cornu_block_step(cornu_block *block, const int32_t inputs[CORNU_BLOCK_INPUTS],
                      int32_t outputs[CORNU_BLOCK_OUTPUTS])
{
    for (uint32_t i = 0U; ((int32_t)i < inputs[0]) && (i < CORNU_BLOCK_INPUT_FRAMES); i++) {
        receive(block, &inputs[1U + (i * CORNU_COLUMN_COUNT)]);
    }
    cornu_frame frames[CORNU_MAX_STEP_FRAMES];
    const uint32_t count = cornu_step(block->ecu, block->now, frames);
    block->now += CORNU_STEP_MICROS;

    memset(outputs, 0, CORNU_BLOCK_OUTPUTS * sizeof outputs[0]);
    outputs[0] = (int32_t)count;
    for (uint32_t i = 0U; i < count; i++) {
        fill_row(&outputs[1U + (i * CORNU_COLUMN_COUNT)], &frames[i]);
    }
}
