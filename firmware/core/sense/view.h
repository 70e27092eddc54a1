/* A frame in which a row on either side of the road looks the same: +y leads into the row. */
#ifndef CORNU_VIEW_H
#define CORNU_VIEW_H

#include "geometry/pose.h"

typedef struct {
    cornu_pose pose;
    float side; /* +1 for a row on the left; -1 for one on the right, which mirrors y */
} cornu_view;

cornu_pose cornu_view_to_world(cornu_view view, cornu_pose local);
cornu_pose cornu_view_to_local(cornu_view view, cornu_pose world);
cornu_point cornu_view_point_to_world(cornu_view view, float x, float y);
cornu_point cornu_view_point_to_local(cornu_view view, cornu_point world);

#endif
