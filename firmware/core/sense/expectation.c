#include "sense/expectation.h"

#include "sense/cone.h"

#define WIDEST_CONE 1.55F /* rad */
#define MOST_CUTS 128U

cornu_explanation cornu_explain_echo(const cornu_echo *echo, const cornu_expected_echoes *expected)
{
    const float least = echo->range - echo->nearer;
    const float most = echo->range + echo->farther;
    const cornu_point rim =
        cornu_unit(cornu_min(echo->half_angle + (echo->farther / echo->range), WIDEST_CONE));
    cornu_explanation best = CORNU_ECHO_UNMAPPED;
    uint32_t cuts = 0U;

    for (uint32_t i = 0U; (i < expected->count) && (cuts < MOST_CUTS); i++) {
        if (cornu_is_out_of_reach(&expected->edges[i], echo->sensor.origin, most)) {
            continue;
        }
        cuts++;
        const cornu_cone_cut cut =
            cornu_cone_cut_edge(rim, cornu_edge_to_local(echo->sensor, expected->edges[i]));

        if (cut.nearest < most) {
            if ((cut.nearest > least) || (expected->close_range > 0.0F)) {
                return CORNU_ECHO_EXPECTED;
            }
            if ((cut.farthest > least) || expected->measured) {
                best = CORNU_ECHO_POSSIBLE;
            }
        }
    }
    return best;
}
