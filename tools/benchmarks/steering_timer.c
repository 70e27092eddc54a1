/* Times cornu_steering_length without Python in between. Standard input has the lock, the
 * sharpness, a count and that many pairs of poses; the seconds for one continuous-curvature query
 * go out. */
#include <stdio.h>
#include <time.h>

#include "plan/steering.h"

#define MOST_QUERIES 4096
#define ROUNDS 20

int main(void)
{
    static cornu_pose poses[2 * MOST_QUERIES];
    float lock = 0.0F;
    float sharpness = 0.0F;
    int count = 0;
    if (scanf("%f %f %d", &lock, &sharpness, &count) != 3 || count < 1 || count > MOST_QUERIES) {
        return 1;
    }
    for (int i = 0; i < 2 * count; i++) {
        if (scanf("%f %f %f", &poses[i].x, &poses[i].y, &poses[i].heading) != 3) {
            return 1;
        }
    }
    const cornu_steering steering = cornu_steering_of(CORNU_STEERING_CONTINUOUS, lock, sharpness);
    clock_t best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const clock_t began = clock();
        for (int i = 0; i < count; i++) {
            (void)cornu_steering_length(&steering, poses[2 * i], poses[2 * i + 1]);
        }
        const clock_t spent = clock() - began;
        best = (round == 0 || spent < best) ? spent : best;
    }
    printf("%g\n", (double)best / CLOCKS_PER_SEC / count);
    return 0;
}
