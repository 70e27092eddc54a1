/* Driving a plan, one move at a time. Each function is one step's worth. */
#ifndef CORNU_MOVES_H
#define CORNU_MOVES_H

#include "supervisor/manoeuvre.h"

/* The state `shifting`: get the gear and the wheels ready for the move. */
void cornu_prepare_move(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

/* The state `driving`. */
void cornu_drive_move(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

/* The state `halting`: keep to the path until the car stands. */
void cornu_end_move(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

/* The state `paused`. */
void cornu_stay_paused(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

/* In every state with a plan: keep up with the car, for it may roll at any time. */
void cornu_keep_up(cornu_manoeuvre *manoeuvre, const cornu_situation *now);

#endif
