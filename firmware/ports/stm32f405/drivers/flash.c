#include "stm32f405/drivers/flash.h"

#include <string.h>

#include "stm32f405/drivers/chip.h"
#include "stm32f405/drivers/clock.h"
#include "stm32f405/drivers/watchdog.h"
#include "stm32f405/memory_map.h"

#define KEY_FIRST 0x45670123U
#define KEY_SECOND 0xCDEF89ABU
#define SR_ERRORS 0xF2U
#define SR_BSY BIT(16U)
#define CR_PG BIT(0U)
#define CR_SER BIT(1U)
#define CR_SNB(sector) ((sector) << 3U)
#define CR_32_BITS (2U << 8U) /* needs 2.7 V or more */
#define CR_STRT BIT(16U)
#define CR_LOCK BIT(31U)

#define WORD_CYCLES CORNU_CYCLES_PER_MILLI /* a word takes 0.1 ms at worst */
#define FLASH_END 0x08100000U
#define SMALL_SECTOR 0x4000U  /* sectors 0 to 3; sector 4 is as large as those together */
#define LARGE_SECTOR 0x20000U /* sectors 5 to 11 */

const uint8_t *cornu_flash_bytes(uint32_t address)
{
    return (const uint8_t *)address;
}

uint32_t cornu_flash_word(uint32_t address)
{
    return REGISTER(address);
}

static uint32_t sector_of(uint32_t address)
{
    const uint32_t offset = address - CORNU_BOOTLOADER_ADDRESS;
    return (offset < (4U * SMALL_SECTOR)) ? (offset / SMALL_SECTOR)
                                          : (4U + (offset / LARGE_SECTOR));
}

static bool unlock(uint32_t address, uint32_t length)
{
    if ((address < (CORNU_BOOTLOADER_ADDRESS + CORNU_BOOTLOADER_BYTES)) || (address >= FLASH_END) ||
        (length == 0U) || (length > (FLASH_END - address))) {
        return false;
    }
    FLASH_KEYR = KEY_FIRST;
    FLASH_KEYR = KEY_SECOND;
    FLASH_SR = SR_ERRORS;
    return true;
}

static bool erase_sector(uint32_t sector)
{
    cornu_watchdog_feed();
    FLASH_CR = CR_32_BITS | CR_SER | CR_SNB(sector);
    FLASH_CR |= CR_STRT;
    while ((FLASH_SR & SR_BSY) != 0U) {
        cornu_sleep();
    }
    return (FLASH_SR & SR_ERRORS) == 0U;
}

bool cornu_flash_erase(uint32_t address, uint32_t length)
{
    if (!unlock(address, length)) {
        return false;
    }
    const uint32_t last = sector_of(address + length - 1U);
    bool good = cornu_watchdog_set(CORNU_WATCHDOG_ERASE_MILLIS);
    for (uint32_t sector = sector_of(address); good && (sector <= last); sector++) {
        good = erase_sector(sector);
    }
    FLASH_CR = CR_LOCK;
    return cornu_watchdog_set(CORNU_WATCHDOG_STEP_MILLIS) && good;
}

bool cornu_flash_write(uint32_t address, const void *data, uint32_t length)
{
    if (!unlock(address, length)) {
        return false;
    }
    FLASH_CR = CR_32_BITS | CR_PG;
    bool good = true;
    for (uint32_t done = 0U; good && (done < length); done += 4U) {
        uint32_t word = CORNU_ERASED_WORD;
        memcpy(&word, (const uint8_t *)data + done, ((length - done) < 4U) ? (length - done) : 4U);
        REGISTER(address + done) = word;
        __asm__ volatile("dsb" ::: "memory");
        good = cornu_await(&FLASH_SR, SR_BSY | SR_ERRORS, 0U, WORD_CYCLES) &&
               (REGISTER(address + done) == word);
    }
    FLASH_CR = CR_LOCK;
    return good;
}
