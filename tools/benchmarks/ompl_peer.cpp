// OMPL on the planning benchmark's problems. Numbers come in on standard input, seconds go out.
//
//   ompl_peer distance   radius, count, then pairs of poses: the time of one Reeds-Shepp distance
//   ompl_peer plan       one problem: RRTConnect's time to its first path, for each run
#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

namespace ob = ompl::base;
namespace og = ompl::geometric;

namespace
{

constexpr double CHECK_SPACING = 0.1; // m between checked poses; coarse, which favours OMPL
constexpr double SURROUNDINGS = 8.0;  // m sampled around start and goal, as in TPCAP's own demo
constexpr int DISTANCE_ROUNDS = 20;

struct Point {
    double x, y;
};

struct Obstacle {
    std::vector<Point> corners;
    Point low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};
};

// The body, grown by the margin, against polygons: boxes first, then separating axes.
struct Checker {
    Point half;
    double centre;
    std::vector<Obstacle> obstacles;

    bool touches(Point a, Point b) const
    {
        if (std::min(a.x, b.x) > half.x || std::max(a.x, b.x) < -half.x ||
            std::min(a.y, b.y) > half.y || std::max(a.y, b.y) < -half.y) {
            return false;
        }
        return std::abs(a.x * b.y - a.y * b.x) <=
               half.x * std::abs(b.y - a.y) + half.y * std::abs(b.x - a.x);
    }

    bool operator()(const ob::State *state) const
    {
        const auto *pose = state->as<ob::SE2StateSpace::StateType>();
        const double cos = std::cos(pose->getYaw()), sin = std::sin(pose->getYaw());
        const Point middle{pose->getX() + centre * cos, pose->getY() + centre * sin};
        const Point reach{half.x * std::abs(cos) + half.y * std::abs(sin),
                          half.x * std::abs(sin) + half.y * std::abs(cos)};
        const auto seen = [&](Point p) {
            return Point{cos * (p.x - middle.x) + sin * (p.y - middle.y),
                         cos * (p.y - middle.y) - sin * (p.x - middle.x)};
        };
        for (const Obstacle &obstacle : obstacles) {
            if (obstacle.low.x > middle.x + reach.x || obstacle.high.x < middle.x - reach.x ||
                obstacle.low.y > middle.y + reach.y || obstacle.high.y < middle.y - reach.y) {
                continue;
            }
            Point last = seen(obstacle.corners.back());
            for (Point corner : obstacle.corners) {
                const Point next = seen(corner);
                if (touches(last, next)) {
                    return false;
                }
                last = next;
            }
        }
        return true;
    }
};

template <typename T> T read()
{
    T value{};
    std::cin >> value;
    return value;
}

double cpu_seconds()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

ob::ScopedState<> read_pose(const ob::StateSpacePtr &space)
{
    ob::ScopedState<> pose(space);
    std::cin >> pose[0] >> pose[1] >> pose[2];
    pose[2] = std::remainder(pose[2], 2 * M_PI);
    return pose;
}

Checker read_checker()
{
    const auto [length, width, overhang, margin] =
        std::array{read<double>(), read<double>(), read<double>(), read<double>()};
    Checker checker{{length / 2 + margin, width / 2 + margin}, length / 2 - overhang, {}};
    checker.obstacles.resize(read<size_t>());
    for (Obstacle &obstacle : checker.obstacles) {
        obstacle.corners.resize(read<size_t>());
        for (Point &corner : obstacle.corners) {
            std::cin >> corner.x >> corner.y;
            obstacle.low = {std::min(obstacle.low.x, corner.x), std::min(obstacle.low.y, corner.y)};
            obstacle.high = {std::max(obstacle.high.x, corner.x),
                             std::max(obstacle.high.y, corner.y)};
        }
    }
    return checker;
}

void time_distance()
{
    const auto space = std::make_shared<ob::ReedsSheppStateSpace>(read<double>());
    std::vector<ob::ScopedState<>> poses;
    for (size_t left = 2 * read<size_t>(); left > 0; left--) {
        poses.push_back(read_pose(space));
    }
    double best = HUGE_VAL;
    for (int round = 0; round < DISTANCE_ROUNDS; round++) {
        const double began = cpu_seconds();
        for (size_t i = 0; i < poses.size(); i += 2) {
            space->distance(poses[i].get(), poses[i + 1].get());
        }
        best = std::min(best, cpu_seconds() - began);
    }
    std::cout << 2 * best / poses.size() << '\n';
}

// Input: runs, time limit, range (0 for OMPL's default), turning radius, start, goal, then the body
// and the obstacles. Prints "inf" for a run that finds nothing, and stops once most runs have
// failed.
void time_planning()
{
    const int runs = read<int>();
    const auto [limit, range, radius] = std::array{read<double>(), read<double>(), read<double>()};
    const auto space = std::make_shared<ob::ReedsSheppStateSpace>(radius);
    const auto start = read_pose(space), goal = read_pose(space);
    const Checker checker = read_checker();
    ob::RealVectorBounds bounds(2);
    for (unsigned axis = 0; axis < 2; axis++) {
        bounds.setLow(axis, std::min(start[axis], goal[axis]) - SURROUNDINGS);
        bounds.setHigh(axis, std::max(start[axis], goal[axis]) + SURROUNDINGS);
    }
    space->setBounds(bounds);
    for (int run = 0, failures = 0; run < runs && 2 * failures <= runs; run++) {
        og::SimpleSetup setup(space);
        setup.setStateValidityChecker(checker);
        setup.getSpaceInformation()->setStateValidityCheckingResolution(CHECK_SPACING /
                                                                        space->getMaximumExtent());
        setup.setStartAndGoalStates(start, goal);
        const auto planner = std::make_shared<og::RRTConnect>(setup.getSpaceInformation());
        planner->setRange(range);
        setup.setPlanner(planner);
        setup.setup();
        const double began = cpu_seconds();
        unsigned polls = 0; // reading the clock at every poll would slow the planner
        const ob::PlannerTerminationCondition late(
            [&] { return ++polls % 64 == 0 && cpu_seconds() > began + limit; });
        const bool solved = planner->solve(late) == ob::PlannerStatus::EXACT_SOLUTION;
        std::cout << (solved ? cpu_seconds() - began : HUGE_VAL) << '\n';
        failures += !solved;
    }
}

} // namespace

int main(int count, char **arguments)
{
    ompl::msg::noOutputHandler();
    ompl::RNG::setSeed(1);
    if (count == 2 && std::string(arguments[1]) == "distance") {
        time_distance();
    } else {
        time_planning();
    }
    return std::cin.fail();
}
