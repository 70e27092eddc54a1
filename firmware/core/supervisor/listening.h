/* The parts of a manoeuvre that rest on the ultrasonics. Each function is one step's worth. */
#ifndef CORNU_LISTENING_H
#define CORNU_LISTENING_H

#include "supervisor/manoeuvre.h"

/* The state `searching`. */
void cornu_search_for_slot(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                           cornu_scene_store *scene);

/* The state `offering`: stand beside the slot until the driver presses start. */
void cornu_offer_slot(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                      cornu_scene_store *scene, cornu_button button);

/* The state `waiting`: stand until the way is clear. If it stays blocked, plan round whatever is
 * there, or give up. */
void cornu_wait_for_way(cornu_manoeuvre *manoeuvre, cornu_scene_store *scene);

/* In every state: listen for strangers, and look along the way if there is one to drive. */
void cornu_keep_watch(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                      const cornu_scene_store *scene);

/* In a slot that the car found itself: listen to its sides, and at each halt correct the `pose`
 * and the scene. Call it before cornu_manoeuvre_step. */
void cornu_correct_by_ranges(cornu_manoeuvre *manoeuvre, const cornu_situation *now,
                             cornu_scene_store *scene, cornu_pose *pose);

#endif
