/* Links the bootloader or the application. `cornu build` defines the upper-case symbols, from
 * memory_map.h, and links twice: the first pass gives the second its IMAGE_CHECKSUM. */
MEMORY
{
    FLASH (rx) : ORIGIN = IMAGE_ADDRESS, LENGTH = IMAGE_BYTES
    RAM (rw) : ORIGIN = IMAGE_VARIABLES, LENGTH = HANDOVER_ADDRESS - IMAGE_VARIABLES
    /* What a whole image holds ahead of the application. */
    BOOTLOADER (r) : ORIGIN = BOOTLOADER_ADDRESS, LENGTH = BOOTLOADER_BYTES
    CONFIG (r) : ORIGIN = CONFIG_ADDRESS, LENGTH = STORE_BYTES
}

ENTRY(cornu_on_reset)

SECTIONS
{
    .bootloader : { KEEP(*(.bootloader)) } > BOOTLOADER
    .configuration : { KEEP(*(.configuration)) } > CONFIG

    .text : {
        KEEP(*(.vectors))
        . = IMAGE_HEADER_OFFSET;
        LONG(IMAGE_MAGIC)
        LONG(IMAGE_TARGET)
        LONG(image_end - IMAGE_ADDRESS)
        KEEP(*(.version))
        *(.text* .rodata*)
        . = ALIGN(8);
    } > FLASH

    .data : {
        cornu_data_start = .;
        *(.data*)
        . = ALIGN(4);
        cornu_data_end = .;
    } > RAM AT > FLASH
    cornu_data_image = LOADADDR(.data);

    .checksum : {
        LONG(IMAGE_CHECKSUM)
        image_end = .;
    } > FLASH

    .bss (NOLOAD) : {
        cornu_bss_start = .;
        *(.bss* COMMON)
        . = ALIGN(4);
        cornu_bss_end = .;
    } > RAM AT > RAM

    /DISCARD/ : { *(.ARM.exidx*) }
}
