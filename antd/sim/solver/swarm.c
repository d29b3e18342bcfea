// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/base/random.h"
#include "antd/sim/solver/swarm.h"

/* Clerc and Kennedy's constriction coefficients. */
#define INERTIA 0.7298
#define PULL 1.49618

struct particle {
	double *position;
	double *velocity;
	double *best;
	double best_cost;
};

static void scatter(struct particle *particle, size_t dimensions, struct ant_random *random)
{
	particle->position = sim_alloc(3 * dimensions, sizeof(double));
	particle->velocity = particle->position + dimensions;
	particle->best = particle->velocity + dimensions;
	particle->best_cost = INFINITY;
	for (size_t i = 0; i < dimensions; i++) {
		particle->position[i] = ant_random_unit(random);
		particle->velocity[i] = (ant_random_unit(random) - particle->position[i]) / 2;
	}
}

static void fly(struct particle *particle, const double *swarm_best, size_t dimensions,
		struct ant_random *random)
{
	for (size_t i = 0; i < dimensions; i++) {
		double at = particle->position[i];
		double to_own = ant_random_unit(random) * (particle->best[i] - at);
		double to_swarm = ant_random_unit(random) * (swarm_best[i] - at);
		double velocity = INERTIA * particle->velocity[i] + PULL * (to_own + to_swarm);

		particle->position[i] = fmin(fmax(at + velocity, 0), 1);
		particle->velocity[i] = particle->position[i] - at;
	}
}

double sim_swarm_search(const struct sim_swarm_problem *problem, double *best)
{
	struct ant_random random = sim_random_stream(problem->seed, SIM_STREAM_SWARM);
	struct particle *swarm = sim_alloc(problem->particles, sizeof(*swarm));
	size_t bytes = problem->dimensions * sizeof(double);
	double best_cost = INFINITY;

	for (size_t i = 0; i < problem->particles; i++) {
		scatter(&swarm[i], problem->dimensions, &random);
		if (i == 0)
			memcpy(swarm[i].position, best, bytes);
	}
	for (size_t step = 0; step < problem->rounds * problem->particles; step++) {
		struct particle *particle = &swarm[step % problem->particles];
		double cost;

		if (step >= problem->particles)
			fly(particle, best, problem->dimensions, &random);
		cost = problem->cost(problem->arg, particle->position);
		if (cost < particle->best_cost) {
			particle->best_cost = cost;
			memcpy(particle->best, particle->position, bytes);
		}
		if (cost < best_cost) {
			best_cost = cost;
			memcpy(best, particle->position, bytes);
		}
	}
	for (size_t i = 0; i < problem->particles; i++)
		sim_free(swarm[i].position);
	sim_free(swarm);
	return best_cost;
}
