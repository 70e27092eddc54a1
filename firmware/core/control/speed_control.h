/* Holds a speed with the accelerator and the brake, on a car that takes no speed request. */
#ifndef CORNU_SPEED_CONTROL_H
#define CORNU_SPEED_CONTROL_H

#include "bus/outputs.h"
#include "sense/odometry.h"

#define CORNU_PEDAL_DEAD_STEPS 64U /* a longer dead time is modelled as lag */

/* All zero is the initial state. Speeds and accelerations count in the gear's direction. */
typedef struct {
    float speed;                           /* m/s, as the model has it */
    float efforts[CORNU_PEDAL_DEAD_STEPS]; /* m/s^2 that the pedals will give in the coming steps */
    float unseen;                          /* m that the model has gone from rest */
    float load; /* m/s^2 that the model does not explain: drag, a kerb, a wrong gain */
} cornu_speed_control;

/* Sets the two pedals in `requests` from its speed and its brake. Call it every step. */
void cornu_speed_control_step(cornu_speed_control *control, const cornu_config *config,
                              const cornu_odometry *odometry, cornu_requests *requests);

#endif
