/* The scene for a way round obstacles that the driver has consented to pass. */
#ifndef CORNU_DETOUR_H
#define CORNU_DETOUR_H

#include "sense/obstacle_memory.h"
#include "supervisor/scene.h"

/* Make the scene's detour edges a fence round each arc, wide of every place where the thing could
 * be. False if the scene has no room for them, or the `car` is already too near. */
bool cornu_fence_obstacles(cornu_scene_store *scene, const cornu_obstacle_memory *memory,
                           const cornu_body *body, cornu_pose car);

#endif
