/* The step's side of planning: it puts the question to the mailbox, and acts on the advice. */
#ifndef CORNU_PLANNING_H
#define CORNU_PLANNING_H

#include "supervisor/manoeuvre.h"

/* The state `planning`. With a search still to be made, it begins that instead. */
void cornu_seek_plan(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                     cornu_scene_store *scene);

#endif
