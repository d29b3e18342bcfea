// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/flows.h"

static uint32_t next_cell(const struct sim_flows *flows, uint32_t from, bool overfull)
{
	while (from < flows->cell_count && (flows->cells[from].keep > 1) != overfull)
		from++;
	return from;
}

/* Tops up each underfull cell from an overfull one, in one sweep. */
static void balance(struct sim_flows *flows)
{
	uint32_t giver = next_cell(flows, 0, true);

	for (uint32_t swept = next_cell(flows, 0, false), taker = swept;
	     taker < flows->cell_count && giver < flows->cell_count;) {
		uint32_t drained = SIM_NONE;

		flows->cells[taker].other_pair = flows->cells[giver].pair;
		flows->cells[giver].keep -= 1 - flows->cells[taker].keep;
		if (flows->cells[giver].keep <= 1) {
			drained = giver;
			giver = next_cell(flows, giver + 1, true);
		}
		/*
		 * A cell that has just become underfull is filled next if the sweep has already
		 * passed it, since the sweep will not come back.
		 */
		if (drained < swept)
			taker = drained;
		else
			taker = swept = next_cell(flows, swept + 1, false);
	}
}

void sim_flows_init(struct sim_flows *flows, const struct sim_demand *demand, uint32_t per_pair,
		    uint64_t seed)
{
	*flows = (struct sim_flows){
		.node_count = demand->node_count,
		.per_pair = per_pair,
		.salt = sim_random_stream(seed, SIM_STREAM_FLOWS).state,
	};
	for (uint32_t pair = 0; pair < demand->node_count * demand->node_count; pair++) {
		if (demand->shares[pair] <= 0)
			continue;
		flows->cells = sim_grow(flows->cells, flows->cell_count, sizeof(*flows->cells));
		flows->cells[flows->cell_count++] =
			(struct sim_flow_cell){ pair, pair, demand->shares[pair] };
	}
	for (uint32_t cell = 0; cell < flows->cell_count; cell++)
		flows->cells[cell].keep *= flows->cell_count;
	balance(flows);
}

void sim_flows_fini(struct sim_flows *flows)
{
	sim_free(flows->cells);
}

struct sim_flow sim_flows_draw_between(const struct sim_flows *flows, uint32_t source,
				       uint32_t destination, struct ant_random *random)
{
	uint64_t pair = (uint64_t)destination * flows->node_count + source;
	uint64_t number = pair << 32 | sim_random_below(random, flows->per_pair);

	return (struct sim_flow){ source, destination, (uint32_t)ant_mix(number ^ flows->salt) };
}

struct sim_flow *sim_flows_deal(const struct sim_demand *demand, uint32_t count,
				struct ant_random *random)
{
	struct sim_flow *flows = sim_alloc(count, sizeof(*flows));
	uint32_t nodes = demand->node_count;
	/* The margin keeps rounding in the shares from losing the last flow. */
	double due = 0.001 + 0.998 * ant_random_unit(random);
	uint32_t dealt = 0;

	for (uint32_t pair = 0; pair < nodes * nodes && dealt < count; pair++)
		for (due += demand->shares[pair] * count; due >= dealt + 1 && dealt < count;)
			flows[dealt++] = (struct sim_flow){ pair % nodes, pair / nodes,
							    (uint32_t)ant_random_next(random) };
	return flows;
}

struct sim_flow sim_flows_draw(const struct sim_flows *flows, struct ant_random *random)
{
	const struct sim_flow_cell *cell =
		&flows->cells[sim_random_below(random, flows->cell_count)];
	uint32_t pair = ant_random_unit(random) < cell->keep ? cell->pair : cell->other_pair;

	return sim_flows_draw_between(flows, pair % flows->node_count, pair / flows->node_count,
				      random);
}
