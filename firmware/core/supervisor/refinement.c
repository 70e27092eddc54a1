#include "supervisor/refinement.h"

#include "sense/slot_survey.h"
#include "supervisor/prediction.h"

void cornu_refinement_run(cornu_refinement *job)
{
    const cornu_vehicle *vehicle = &job->config->vehicle;
    const cornu_pings pings = cornu_pings_of(&job->log, job->config, job->slot.view);

    cornu_slot_refine(&job->slot, &pings, vehicle, &job->spec, job->driven);
    job->clearance = FLT_MAX;
    if (job->is_moving) {
        cornu_edge edges[CORNU_SLOT_EDGES];
        cornu_problem problem = job->problem;

        problem.edge_count = cornu_slot_outline(&job->slot, vehicle, &job->spec, edges);
        problem.edges = edges;
        problem.low_edge_count = job->slot.back.low ? 1U : 0U;
        job->clearance = cornu_predict_move(&problem, &job->move).clearance;
    }
}
