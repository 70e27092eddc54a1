/* How the RAM that no variable takes is shared out; memory_map.h has the picture. */
#ifndef CORNU_RAM_H
#define CORNU_RAM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t stack_top;
    void *state; /* CORNU_MIN_MEMORY_BYTES, for cornu_init */
    void *workspace;
    size_t workspace_bytes;
} cornu_ram;

cornu_ram cornu_ram_layout(void);

#endif
