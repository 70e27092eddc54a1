/* Where everything lives in the STM32F405's memory. The host reads its addresses from here too.
 *
 *   sector 0     0x08000000   16 KiB  bootloader
 *   sector 1     0x08004000   16 KiB  configuration
 *   sectors 2-5  0x08008000  224 KiB  application
 *   sector 6     0x08040000           configuration, its other half
 *   sectors 7-8  0x08060000           faults, in two halves
 *
 * What a new board needs comes first, so that a raw image of it has no wide gaps.
 *
 *   CCM          0x10000000   16 KiB  stack, lowest so that an overflow faults
 *                0x10004000   48 KiB  the controller's state
 *   SRAM         0x20000000  122 KiB  the planner's workspace
 *                0x2001E800    6 KiB  variables, and last the handover
 *
 * QEMU's board has no CCM. There the stack and the state take the start of the workspace.
 */
#ifndef CORNU_MEMORY_MAP_H
#define CORNU_MEMORY_MAP_H

#define CORNU_BOOTLOADER_ADDRESS 0x08000000U
#define CORNU_BOOTLOADER_BYTES 0x4000U
#define CORNU_APPLICATION_ADDRESS 0x08008000U
#define CORNU_APPLICATION_BYTES 0x38000U
#define CORNU_CONFIG_ADDRESS 0x08004000U
#define CORNU_CONFIG_SPARE_ADDRESS 0x08040000U
#define CORNU_FAULTS_ADDRESS 0x08060000U
#define CORNU_FAULTS_SPARE_ADDRESS 0x08080000U
#define CORNU_STORE_BYTES 0x4000U /* used of each half, whatever the size of its sector */

#define CORNU_CCM_ADDRESS 0x10000000U
#define CORNU_CCM_BYTES 0x10000U
#define CORNU_RAM_ADDRESS 0x20000000U
#define CORNU_RAM_BYTES 0x20000U
#define CORNU_STACK_BYTES 0x4000U
#define CORNU_BOOTLOADER_VARIABLES 0x20004000U
#define CORNU_APPLICATION_VARIABLES 0x2001E800U
#define CORNU_HANDOVER_ADDRESS 0x2001FFF0U

/* An image is its vector table, a header at this offset, the rest, and a CRC-32 of all that. The
 * header is the magic, the target, the length, three bytes of version, a flag and, if that is set,
 * the code of the board. The first release had neither the code nor room above 112 KiB. */
#define CORNU_IMAGE_HEADER_OFFSET 0x190U
#define CORNU_FIRST_APPLICATION_BYTES 0x1C000U
#define CORNU_IMAGE_MAGIC 0x554E5243U /* "CRNU" */
#define CORNU_TARGET_APPLICATION 0xF405000AU
#define CORNU_TARGET_BOOTLOADER 0xF405000BU

#endif
