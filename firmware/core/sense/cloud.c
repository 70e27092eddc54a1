#include "sense/cloud.h"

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

void cornu_cloud_fill(cornu_cloud *cloud, const cornu_street_map *map, uint32_t count,
                      cornu_view view)
{
    const uint32_t room = CORNU_MAP_POINTS - CORNU_MAP_HEADROOM;
    const cornu_axes axes = cornu_axes_of(view.pose);

    cloud->view = view;
    cloud->total = (count < room) ? count : room;
    cloud->count = cloud->total;
    for (uint32_t i = 0U; i < cloud->total; i++) {
        cloud->points[i] = cornu_to_local(axes, cornu_street_map_point(map, count - 1U - i));
        cloud->points[i].y *= view.side;
    }
}

void cornu_cloud_move(cornu_cloud *cloud, cornu_pose origin)
{
    const cornu_axes axes = cornu_axes_of(origin);

    cloud->view.pose = cornu_view_to_world(cloud->view, origin);
    for (uint32_t i = 0U; i < cloud->total; i++) {
        cloud->points[i] = cornu_to_local(axes, cloud->points[i]);
    }
}

void cornu_cloud_set_aside(cornu_cloud *cloud, float depth)
{
    uint32_t kept = 0U;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];
        if (point.y <= depth) {
            cloud->points[i] = cloud->points[kept];
            cloud->points[kept] = point;
            kept++;
        }
    }
    cloud->count = kept;
}

cornu_patch cornu_cloud_bounds(const cornu_cloud *cloud, cornu_patch patch)
{
    cornu_patch bounds = {FLT_MAX, -FLT_MAX, FLT_MAX, -FLT_MAX};

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];
        if (cornu_patch_holds(patch, point)) {
            bounds =
                (cornu_patch){cornu_min(bounds.rear, point.x), cornu_max(bounds.front, point.x),
                              cornu_min(bounds.outer, point.y), cornu_max(bounds.inner, point.y)};
        }
    }
    return bounds;
}

float cornu_cloud_reach(const cornu_cloud *cloud, cornu_point outward, uint32_t rank)
{
    float nearest[CORNU_DEEPEST_RANK] = {FLT_MAX, FLT_MAX, FLT_MAX};

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const float distance = cornu_dot(cloud->points[i], outward);
        if ((distance > 0.0F) && (distance < nearest[2])) {
            nearest[2] = cornu_max(distance, nearest[1]);
            nearest[1] = cornu_clamp(distance, nearest[0], nearest[1]);
            nearest[0] = cornu_min(distance, nearest[0]);
        }
    }
    return nearest[rank - 1U];
}
