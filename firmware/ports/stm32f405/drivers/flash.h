/* The chip's flash. Erase and write from main only. Neither touches the bootloader. */
#ifndef CORNU_FLASH_H
#define CORNU_FLASH_H

#include <stdbool.h>
#include <stdint.h>

#define CORNU_ERASED_WORD 0xFFFFFFFFU

const uint8_t *cornu_flash_bytes(uint32_t address);
uint32_t cornu_flash_word(uint32_t address);

/* Erases each sector that the range touches. Everything stops meanwhile, up to 2 s a sector. */
bool cornu_flash_erase(uint32_t address, uint32_t length);

/* Writes whole words to an erased, aligned place, padding with ones, and reads them back. */
bool cornu_flash_write(uint32_t address, const void *data, uint32_t length);

#endif
