/* The application's image in flash, as laid out by image.ld. */
#ifndef CORNU_IMAGE_H
#define CORNU_IMAGE_H

#include <stdbool.h>
#include <stdint.h>

/* Whether it is made for this chip, complete, and true to its checksum. */
bool cornu_image_is_whole(void);

/* Of an image that is whole. */
uint32_t cornu_image_checksum(void);

#endif
