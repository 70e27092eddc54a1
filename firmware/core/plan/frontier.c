#include "plan/frontier.h"

static cornu_candidate *entry(const cornu_frontier *frontier, uint32_t index)
{
    return &frontier->base[frontier->stride * (int32_t)index];
}

void cornu_frontier_push(cornu_frontier *frontier, cornu_candidate candidate)
{
    uint32_t hole = frontier->count;
    frontier->count++;
    while ((hole > 0U) && (entry(frontier, (hole - 1U) / 2U)->priority > candidate.priority)) {
        const uint32_t parent = (hole - 1U) / 2U;
        *entry(frontier, hole) = *entry(frontier, parent);
        hole = parent;
    }
    *entry(frontier, hole) = candidate;
}

cornu_candidate cornu_frontier_pop(cornu_frontier *frontier)
{
    const cornu_candidate cheapest = *entry(frontier, 0U);
    frontier->count--;
    const cornu_candidate last = *entry(frontier, frontier->count);
    uint32_t hole = 0U;
    for (uint32_t child = 1U; child < frontier->count; child = (2U * hole) + 1U) {
        const uint32_t cheaper =
            (entry(frontier, child + 1U)->priority < entry(frontier, child)->priority)
                ? (child + 1U)
                : child;
        if (entry(frontier, cheaper)->priority >= last.priority) {
            break;
        }
        *entry(frontier, hole) = *entry(frontier, cheaper);
        hole = cheaper;
    }
    *entry(frontier, hole) = last;
    return cheapest;
}
