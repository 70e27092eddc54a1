#include "stm32f405/image.h"

#include "bus/checksum.h"
#include "stm32f405/drivers/flash.h"
#include "stm32f405/memory_map.h"

#define HEADER (CORNU_APPLICATION_ADDRESS + CORNU_IMAGE_HEADER_OFFSET)
#define MAGIC cornu_flash_word(HEADER)
#define TARGET cornu_flash_word(HEADER + 4U)
#define LENGTH cornu_flash_word(HEADER + 8U)
#define CHECKSUM_BYTES 4U

uint32_t cornu_image_board(uint32_t address)
{
    const uint32_t header = address + CORNU_IMAGE_HEADER_OFFSET;
    return (*cornu_flash_bytes(header + 15U) == 1U) ? cornu_flash_word(header + 16U) : 0U;
}

bool cornu_image_suits_board(uint32_t board)
{
    return (board == 0U) || (board == cornu_image_board(CORNU_BOOTLOADER_ADDRESS));
}

uint32_t cornu_image_checksum(void)
{
    return cornu_flash_word(CORNU_APPLICATION_ADDRESS + LENGTH - CHECKSUM_BYTES);
}

bool cornu_image_is_whole(void)
{
    return (MAGIC == CORNU_IMAGE_MAGIC) && (TARGET == CORNU_TARGET_APPLICATION) &&
           (LENGTH > CORNU_IMAGE_HEADER_OFFSET) && (LENGTH <= CORNU_APPLICATION_BYTES) &&
           cornu_image_suits_board(cornu_image_board(CORNU_APPLICATION_ADDRESS)) &&
           (cornu_image_checksum() ==
            cornu_crc32(0U, cornu_flash_bytes(CORNU_APPLICATION_ADDRESS), LENGTH - CHECKSUM_BYTES));
}
