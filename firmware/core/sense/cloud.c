#include "sense/cloud.h"

#include "sense/bearing.h"

void cornu_cloud_fill(cornu_cloud *cloud, const cornu_pings *pings, uint32_t sensors,
                      cornu_view view)
{
    uint32_t index = pings->count;

    cloud->view = view;
    cloud->count = 0U;
    while ((index > 0U) && (cloud->count < CORNU_CLOUD_POINTS)) {
        index--;
        if (cornu_has_sensor(sensors, cornu_pings_sensor(pings, index)) &&
            cornu_locate_echo(pings, index, &cloud->points[cloud->count])) {
            cloud->count++;
        }
    }
    cloud->total = cloud->count;
}

void cornu_cloud_move(cornu_cloud *cloud, cornu_pose origin)
{
    const cornu_axes axes = cornu_axes_of(origin);

    cloud->view.pose = cornu_view_to_world(cloud->view, origin);
    for (uint32_t i = 0U; i < cloud->total; i++) {
        cloud->points[i] = cornu_to_local(axes, cloud->points[i]);
    }
}

void cornu_cloud_set_aside(cornu_cloud *cloud, cornu_patch patch)
{
    uint32_t kept = 0U;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];
        if (cornu_patch_holds(patch, point)) {
            cloud->points[i] = cloud->points[kept];
            cloud->points[kept] = point;
            kept++;
        }
    }
    cloud->count = kept;
}

void cornu_cloud_keep_tips(cornu_cloud *cloud, float reach, float depth)
{
    uint32_t kept = 0U;

    for (uint32_t i = 0U; i < cloud->count; i++) {
        const cornu_point point = cloud->points[i];
        const cornu_patch before = {point.x - reach, point.x + reach, -FLT_MAX, point.y - depth};

        if (cornu_patch_is_empty(cornu_cloud_bounds(cloud, before))) {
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
