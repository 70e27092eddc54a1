/* The application's image in flash, as laid out by image.ld. */
#ifndef CORNU_IMAGE_H
#define CORNU_IMAGE_H

#include <stdbool.h>
#include <stdint.h>

/* The code of the board that the image at `address` was built for, or 0 if it does not say. */
uint32_t cornu_image_board(uint32_t address);

/* Whether an application with this code would run at the bootloader's bitrate and on its pins. */
bool cornu_image_suits_board(uint32_t board);

/* Whether it is made for this chip and board, complete, and true to its checksum. */
bool cornu_image_is_whole(void);

/* Of an image that is whole. */
uint32_t cornu_image_checksum(void);

#endif
