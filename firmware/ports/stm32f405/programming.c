#include "stm32f405/programming.h"

#include <string.h>

#include "bus/checksum.h"
#include "stm32f405/drivers/flash.h"
#include "stm32f405/image.h"

#define ROUTINE_CONTROL 0x31U
#define REQUEST_DOWNLOAD 0x34U
#define TRANSFER_DATA 0x36U
#define TRANSFER_EXIT 0x37U

#define START_ROUTINE 0x01U
#define ROUTINE_ERASE 0xFF00U
#define ROUTINE_CHECK 0x0202U
#define PLAIN_DATA 0x00U /* no compression or cipher */
#define LENGTH_IN_TWO_BYTES 0x20U

/* Arguments: the image's target, size and optionally board, so that a wrong one costs nothing. */
static cornu_uds_result erase(cornu_programming *self, const cornu_uds_call *call)
{
    if ((call->length != 11U) && (call->length != 15U)) {
        return CORNU_UDS_BAD_LENGTH;
    }
    const uint32_t size = cornu_uds_get(call, 7U, 4U);
    const uint32_t board = cornu_uds_get(call, 11U, call->length - 11U);
    if ((cornu_uds_get(call, 3U, 4U) != CORNU_TARGET_APPLICATION) || (size == 0U) ||
        (size > CORNU_APPLICATION_BYTES) || !cornu_image_suits_board(board)) {
        return CORNU_UDS_OUT_OF_RANGE;
    }
    if (size <= self->erased) {
        return CORNU_UDS_ACCEPTED;
    }
    if (!call->resumed) {
        return CORNU_UDS_PENDING;
    }
    self->address = 0U;
    self->erased = cornu_flash_erase(CORNU_APPLICATION_ADDRESS, size) ? size : 0U;
    return (self->erased > 0U) ? CORNU_UDS_ACCEPTED : CORNU_UDS_PROGRAMMING_FAILED;
}

static bool is_stored(const uint8_t *config, uint32_t size)
{
    const cornu_stored stored = cornu_store_read(CORNU_CONFIG_STORE);
    return (stored.length == size) && (memcmp(stored.data, config, size) == 0);
}

static bool is_complete(const cornu_programming *self)
{
    return (self->address != 0U) && (self->received == self->size);
}

/* Argument: the image's checksum, or the CRC-32 of a configuration, which is then stored. */
static cornu_uds_result check(const cornu_programming *self, const cornu_uds_call *call)
{
    if (call->length != 7U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    if (!is_complete(self)) {
        return CORNU_UDS_OUT_OF_SEQUENCE;
    }
    if (!call->resumed) {
        return CORNU_UDS_PENDING;
    }
    const uint32_t checksum = cornu_uds_get(call, 3U, 4U);
    bool good;
    if (self->address == CORNU_APPLICATION_ADDRESS) {
        good = cornu_image_is_whole() && (cornu_image_checksum() == checksum);
    } else {
        good = (cornu_crc32(0U, self->config, self->size) == checksum) &&
               (is_stored(self->config, self->size) ||
                cornu_store_write(CORNU_CONFIG_STORE, self->config, self->size));
    }
    return good ? CORNU_UDS_ACCEPTED : CORNU_UDS_PROGRAMMING_FAILED;
}

static cornu_uds_result start_routine(cornu_programming *self, cornu_uds_call *call)
{
    if (call->length < 3U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    if (call->request[0] != START_ROUTINE) {
        return CORNU_UDS_UNKNOWN_SUBFUNCTION;
    }
    cornu_uds_put(call, cornu_uds_get(call, 0U, 3U), 3U);
    switch (cornu_uds_get(call, 1U, 2U)) {
    case ROUTINE_ERASE:
        return erase(self, call);
    case ROUTINE_CHECK:
        return check(self, call);
    default:
        return CORNU_UDS_OUT_OF_RANGE;
    }
}

static cornu_uds_result request_download(cornu_programming *self, cornu_uds_call *call)
{
    if (call->length < 2U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    const size_t address_bytes = call->request[1] & 0xFU;
    const size_t size_bytes = call->request[1] >> 4U;
    if (call->length != (2U + address_bytes + size_bytes)) {
        return CORNU_UDS_BAD_LENGTH;
    }
    if ((call->request[0] != PLAIN_DATA) || (address_bytes > 4U) || (size_bytes > 4U)) {
        return CORNU_UDS_OUT_OF_RANGE;
    }
    const uint32_t address = cornu_uds_get(call, 2U, address_bytes);
    const uint32_t size = cornu_uds_get(call, 2U + address_bytes, size_bytes);
    const bool is_application = address == CORNU_APPLICATION_ADDRESS;
    if ((size == 0U) || (!is_application && (address != CORNU_CONFIG_ADDRESS))) {
        return CORNU_UDS_OUT_OF_RANGE;
    }
    if (size > (is_application ? self->erased : CORNU_STORE_MAX_BYTES)) {
        return CORNU_UDS_DOWNLOAD_REFUSED;
    }
    self->address = address;
    self->size = size;
    self->received = 0U;
    self->last_block = 0U;
    cornu_uds_put(call, LENGTH_IN_TWO_BYTES, 1U);
    cornu_uds_put(call, CORNU_ISOTP_MAX_REQUEST, 2U);
    return CORNU_UDS_ACCEPTED;
}

static bool keep(cornu_programming *self, const uint8_t *data, uint32_t length)
{
    if (self->address == CORNU_CONFIG_ADDRESS) {
        memcpy(&self->config[self->received], data, length);
        return true;
    }
    self->erased = 0U;
    return cornu_flash_write(self->address + self->received, data, length);
}

static cornu_uds_result transfer_data(cornu_programming *self, cornu_uds_call *call)
{
    if (call->length < 2U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    if (self->address == 0U) {
        return CORNU_UDS_OUT_OF_SEQUENCE;
    }
    const uint8_t block = call->request[0];
    const uint32_t length = (uint32_t)call->length - 1U;
    const uint32_t left = self->size - self->received;
    cornu_uds_put(call, block, 1U);
    if ((block == self->last_block) && (self->received > 0U)) {
        return CORNU_UDS_ACCEPTED;
    }
    if (block != (uint8_t)(self->last_block + 1U)) {
        return CORNU_UDS_WRONG_BLOCK;
    }
    if ((length > left) || ((length < left) && ((length % 4U) != 0U))) {
        return CORNU_UDS_OUT_OF_RANGE;
    }
    if (!keep(self, &call->request[1], length)) {
        self->address = 0U;
        return CORNU_UDS_PROGRAMMING_FAILED;
    }
    self->received += length;
    self->last_block = block;
    return CORNU_UDS_ACCEPTED;
}

static cornu_uds_result transfer_exit(const cornu_programming *self, const cornu_uds_call *call)
{
    if (call->length != 0U) {
        return CORNU_UDS_BAD_LENGTH;
    }
    return is_complete(self) ? CORNU_UDS_ACCEPTED : CORNU_UDS_OUT_OF_SEQUENCE;
}

cornu_uds_result cornu_programming_serve(void *context, cornu_uds_call *call)
{
    const bool allowed = call->session == CORNU_SESSION_PROGRAMMING;
    switch (call->service) {
    case ROUTINE_CONTROL:
        return allowed ? start_routine(context, call) : CORNU_UDS_WRONG_SESSION;
    case REQUEST_DOWNLOAD:
        return allowed ? request_download(context, call) : CORNU_UDS_WRONG_SESSION;
    case TRANSFER_DATA:
        return allowed ? transfer_data(context, call) : CORNU_UDS_WRONG_SESSION;
    case TRANSFER_EXIT:
        return allowed ? transfer_exit(context, call) : CORNU_UDS_WRONG_SESSION;
    default:
        return CORNU_UDS_UNKNOWN_SERVICE;
    }
}
