#include "sense/view.h"

cornu_pose cornu_view_to_world(cornu_view view, cornu_pose local)
{
    return cornu_pose_compose(
        view.pose, (cornu_pose){local.x, view.side * local.y, view.side * local.heading});
}

cornu_pose cornu_view_to_local(cornu_view view, cornu_pose world)
{
    const cornu_pose local = cornu_pose_relative(view.pose, world);
    return (cornu_pose){local.x, view.side * local.y, view.side * cornu_wrap(local.heading)};
}

cornu_point cornu_view_point_to_world(cornu_view view, float x, float y)
{
    const cornu_pose world = cornu_view_to_world(view, (cornu_pose){x, y, 0.0F});
    return (cornu_point){world.x, world.y};
}

cornu_point cornu_view_point_to_local(cornu_view view, cornu_point world)
{
    const cornu_pose local = cornu_view_to_local(view, (cornu_pose){world.x, world.y, 0.0F});
    return (cornu_point){local.x, local.y};
}
