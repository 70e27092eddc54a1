/* The caller's workspace, handed out from the bottom up. Copy an arena to borrow from it. */
#ifndef CORNU_ARENA_H
#define CORNU_ARENA_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *next;
    size_t left;
} cornu_arena;

/* Uncleared memory aligned to 8, or NULL if there is not enough. */
static inline void *cornu_arena_take(cornu_arena *arena, size_t bytes)
{
    const size_t rounded = (bytes + 7U) & ~(size_t)7U;
    if ((arena->next == NULL) || (rounded > arena->left)) {
        return NULL;
    }
    uint8_t *taken = arena->next;
    arena->next = &taken[rounded];
    arena->left -= rounded;
    return taken;
}

/* How many things of a size still fit, up to `most`. */
static inline uint32_t cornu_arena_room(const cornu_arena *arena, size_t each, uint32_t most)
{
    const size_t fitting = (arena->left & ~(size_t)7U) / each;
    return (fitting < most) ? (uint32_t)fitting : most;
}

#endif
