#include "geometry/pose.h"

cornu_pose cornu_pose_compose(cornu_pose frame, cornu_pose local)
{
    const cornu_point world = cornu_to_world(cornu_axes_of(frame), (cornu_point){local.x, local.y});
    return (cornu_pose){world.x, world.y, frame.heading + local.heading};
}

cornu_pose cornu_pose_relative(cornu_pose frame, cornu_pose world)
{
    const cornu_point local = cornu_to_local(cornu_axes_of(frame), (cornu_point){world.x, world.y});
    return (cornu_pose){local.x, local.y, world.heading - frame.heading};
}

cornu_offset cornu_pose_offset(cornu_pose wanted, cornu_pose actual)
{
    const cornu_pose local = cornu_pose_relative(wanted, actual);
    return (cornu_offset){local.x, local.y, cornu_wrap(local.heading)};
}

bool cornu_offset_within(cornu_offset offset, cornu_offset tolerance)
{
    return (cornu_abs(offset.along) <= tolerance.along) &&
           (cornu_abs(offset.across) <= tolerance.across) &&
           (cornu_abs(offset.heading) <= tolerance.heading);
}
