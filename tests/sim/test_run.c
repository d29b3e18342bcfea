// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole runs under the sanitizers, on the sample files. */
#include <zebra.h>

#include "tests/sim/support.h"

#include "antd/sim/run/simulation.h"

static uint64_t data_in(const struct sim_queue *queue)
{
	uint64_t count = 0;

	for (const struct sim_packet *packet = queue->head; packet; packet = packet->next)
		count += packet->kind != SIM_CONTROL;
	return count;
}

static void assert_no_packet_vanishes(struct sim_request *request)
{
	struct sim_simulation *simulation;
	struct sim_experiment experiment;
	const struct sim_tally *tally;
	struct sim_error error;
	uint64_t under_way = 0;

	request->settings.duration = 8;
	request->settings.measure_from = 0;
	if (!sim_experiment_load(&experiment, request, &error))
		fail_msg("%s", error.text);
	simulation = sim_simulation_new(&experiment, &error);
	sim_simulation_run_until(simulation, 8 * SIM_SECOND);
	for (uint32_t arc = 0; arc < experiment.topology.arc_count; arc++) {
		const struct sim_link *link = &simulation->network->ports[arc].link;

		under_way += data_in(&link->data) + data_in(&link->wire);
	}
	tally = &simulation->network->measured;
	assert_true(tally->delivered > 0 && sim_tally_lost(tally) > 0);
	assert_int_equal(tally->sent, tally->delivered + sim_tally_lost(tally) + under_way);
	assert_int_equal(simulation->network->fib.loops, 0);
	sim_simulation_free(simulation);
	sim_experiment_fini(&experiment);
}

static const char *sample(char path[PATH_MAX], const char *suffix)
{
	const char *top = getenv("top_srcdir");

	snprintf(path, PATH_MAX, "%s/tests/sim/samples/triangle.%s", top ? top : ".", suffix);
	return path;
}

static void through_every_kind_of_change(void **state)
{
	static const char *const algorithms[] = { NULL, "abira", "ecmp-delay", "optimal" };
	char paths[3][PATH_MAX];
	struct sim_request request;

	for (size_t i = 0; i < array_size(algorithms); i++) {
		sim_request_defaults(&request);
		request.algorithm = algorithms[i];
		request.topology = sample(paths[0], i % 2 ? "edges" : "graphml");
		request.demand = sample(paths[1], "matrix");
		request.scenario = sample(paths[2], "scenario");
		assert_no_packet_vanishes(&request);
	}
}

static void among_moving_nodes(void **state)
{
	struct sim_request request;

	sim_request_defaults(&request);
	request.topology = "moving:12,speed=0.3";
	request.demand = "sessions,bits=1e5";
	request.offered = 5;
	request.settings.authenticate = true;
	assert_no_packet_vanishes(&request);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(through_every_kind_of_change),
		cmocka_unit_test(among_moving_nodes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
