#include "sense/cone.h"

static float range_at(cornu_edge edge, cornu_point along, float share)
{
    return cornu_hypot(edge.a.x + (share * along.x), edge.a.y + (share * along.y));
}

cornu_cone_cut cornu_cone_cut_edge(cornu_point rim, cornu_edge edge)
{
    const cornu_cone_cut nothing = {FLT_MAX, 0.0F, {0.0F, 0.0F}};
    float first = 0.0F;
    float last = 1.0F;

    for (uint32_t side = 0U; side < 2U; side++) {
        const float mirror = (side == 0U) ? 1.0F : -1.0F;
        const float at_a = cornu_cone_depth(rim, (cornu_point){edge.a.x, mirror * edge.a.y});
        const float at_b = cornu_cone_depth(rim, (cornu_point){edge.b.x, mirror * edge.b.y});

        if ((at_a < 0.0F) && (at_b < 0.0F)) {
            return nothing;
        }
        if (at_a < 0.0F) {
            first = cornu_max(first, at_a / (at_a - at_b));
        }
        if (at_b < 0.0F) {
            last = cornu_min(last, at_a / (at_a - at_b));
        }
    }
    if (first > last) {
        return nothing;
    }
    const cornu_point along = cornu_between(edge.a, edge.b);
    const float foot = -cornu_dot(edge.a, along) / (cornu_dot(along, along) + FLT_EPSILON);
    const float share = cornu_clamp(foot, 0.0F, 1.0F);
    return (cornu_cone_cut){range_at(edge, along, cornu_clamp(foot, first, last)),
                            cornu_max(range_at(edge, along, first), range_at(edge, along, last)),
                            {edge.a.x + (share * along.x), edge.a.y + (share * along.y)}};
}
