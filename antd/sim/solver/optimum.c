// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The linear program, by column generation (Dantzig and Wolfe). A column is one tree that carries
 * all the demand for one destination. GLPK mixes the known trees so that the busiest link is as
 * idle as can be, and its dual prices are the costs under which the next trees are shortest.
 * That takes one row for each arc and destination, where the plain program has one for each pair.
 */
#include <glpk.h>
#include <math.h>
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/solver/optimum.h"
#include "antd/sim/solver/paths.h"

#define UTILISATION_COLUMN 1
#define MIN_GAIN 1e-7
#define TIE_BREAK 1e-10 /* among arcs that have no price, prefer few hops */
#define MIN_SHARE 1e-4
#define MAX_ROUNDS 5000

struct program {
	const struct sim_topology *topology;
	const struct sim_demand *demand;
	glp_prob *lp;
	struct sim_paths paths;
	bool fewest_hops;
	double scale;	 /* bit/s that a demand of 1 stands for, chosen to keep figures near 1 */
	double hop_cost; /* in the objective; 0 while the utilisation is being minimised */
	double *hops;	 /* the next four by arc */
	double *prices;
	double *costs;
	double *loads;
	int *rows; /* one column, counted from 1 as GLPK does */
	double *values;
};

static int arc_row(uint32_t arc)
{
	return (int)arc + 1;
}

static int destination_row(const struct program *program, uint32_t destination)
{
	return (int)(program->topology->arc_count + destination) + 1;
}

static double utilisation_per_load(const struct program *program, uint32_t arc)
{
	return program->scale / program->topology->arcs[arc].rate;
}

/* Leaves the cheapest tree's loads in program->loads and returns its price. */
static double find_tree(struct program *program, uint32_t destination)
{
	uint32_t arcs = program->topology->arc_count;
	double price = 0;

	if (program->fewest_hops)
		sim_paths_find(&program->paths, program->hops, destination);
	for (uint32_t arc = 0; arc < arcs; arc++) {
		bool barred = program->fewest_hops && !sim_paths_uses(&program->paths, arc);

		program->costs[arc] = barred ? INFINITY : program->prices[arc] + TIE_BREAK;
		program->loads[arc] = 0;
	}
	sim_paths_find(&program->paths, program->costs, destination);
	sim_paths_carry(&program->paths, program->demand, false, program->loads);
	for (uint32_t arc = 0; arc < arcs; arc++)
		price += program->prices[arc] * program->loads[arc];
	return price;
}

static void add_tree(struct program *program, uint32_t destination)
{
	int column = glp_add_cols(program->lp, 1);
	double hops = 0;
	int length = 1;

	program->rows[1] = destination_row(program, destination);
	program->values[1] = 1;
	for (uint32_t arc = 0; arc < program->topology->arc_count; arc++) {
		if (program->loads[arc] <= 0)
			continue;
		hops += program->loads[arc];
		program->rows[++length] = arc_row(arc);
		program->values[length] = program->loads[arc] * utilisation_per_load(program, arc);
	}
	glp_set_mat_col(program->lp, column, length, program->rows, program->values);
	glp_set_col_bnds(program->lp, column, GLP_LO, 0, 0);
	glp_set_obj_coef(program->lp, column, program->hop_cost * hops);
}

/* The reverse of add_tree(): fills program->loads and returns the destination. */
static uint32_t read_tree(struct program *program, int column)
{
	uint32_t arcs = program->topology->arc_count;
	uint32_t destination = 0;

	memset(program->loads, 0, arcs * sizeof(double));
	for (int i = glp_get_mat_col(program->lp, column, program->rows, program->values); i; i--) {
		uint32_t row = (uint32_t)program->rows[i] - 1;

		if (row < arcs)
			program->loads[row] =
				program->values[i] / utilisation_per_load(program, row);
		else
			destination = row - arcs;
	}
	return destination;
}

static bool add_better_trees(struct program *program)
{
	bool added = false;

	for (uint32_t arc = 0; arc < program->topology->arc_count; arc++)
		program->prices[arc] =
			program->hop_cost + fmax(0, -glp_get_row_dual(program->lp, arc_row(arc))) *
						    utilisation_per_load(program, arc);
	for (uint32_t node = 0; node < program->topology->node_count; node++) {
		double current = glp_get_row_dual(program->lp, destination_row(program, node));

		if (find_tree(program, node) < current - MIN_GAIN) {
			add_tree(program, node);
			added = true;
		}
	}
	return added;
}

static bool optimise(struct program *program, struct sim_error *error)
{
	glp_smcp options;

	glp_init_smcp(&options);
	options.msg_lev = GLP_MSG_OFF;
	options.tol_dj = MIN_GAIN / 10;
	for (int round = 0; round < MAX_ROUNDS; round++) {
		if (glp_simplex(program->lp, &options) || glp_get_status(program->lp) != GLP_OPT)
			break;
		if (!add_better_trees(program))
			return true;
	}
	return sim_fail(error, "the solver found no optimum; are the links' rates very far apart?");
}

static void build(struct program *program)
{
	const struct sim_topology *topology = program->topology;

	glp_add_rows(program->lp, (int)(topology->arc_count + topology->node_count));
	glp_add_cols(program->lp, 1);
	for (uint32_t arc = 0; arc < topology->arc_count; arc++) {
		glp_set_row_bnds(program->lp, arc_row(arc), GLP_UP, 0, 0);
		program->rows[arc + 1] = arc_row(arc);
		program->values[arc + 1] = -1;
	}
	glp_set_mat_col(program->lp, UTILISATION_COLUMN, (int)topology->arc_count, program->rows,
			program->values);
	glp_set_col_bnds(program->lp, UTILISATION_COLUMN, GLP_LO, 0, 0);
	glp_set_obj_coef(program->lp, UTILISATION_COLUMN, 1);
	for (uint32_t node = 0; node < topology->node_count; node++) {
		glp_set_row_bnds(program->lp, destination_row(program, node), GLP_FX, 1, 1);
		find_tree(program, node);
		add_tree(program, node);
	}
}

/* Among the optimal flows, the one with the fewest hops has no cycle. */
static bool minimise_hops(struct program *program, struct sim_error *error)
{
	double utilisation = glp_get_obj_val(program->lp) * (1 + 1e-6);

	glp_set_col_bnds(program->lp, UTILISATION_COLUMN, GLP_DB, 0, utilisation);
	glp_set_obj_coef(program->lp, UTILISATION_COLUMN, 0);
	program->hop_cost = 1;
	for (int column = glp_get_num_cols(program->lp); column > UTILISATION_COLUMN; column--) {
		double hops = 0;

		read_tree(program, column);
		for (uint32_t arc = 0; arc < program->topology->arc_count; arc++)
			hops += program->loads[arc];
		glp_set_obj_coef(program->lp, column, hops);
	}
	return optimise(program, error);
}

static void flows_to_shares(const struct sim_node *node, double *flows)
{
	double total = 0;

	for (uint32_t port = 0; port < node->degree; port++)
		total += flows[node->arcs[port]];
	for (uint32_t port = 0; total > 0 && port < node->degree; port++)
		flows[node->arcs[port]] /= total;
}

static double *read_split(struct program *program)
{
	const struct sim_topology *topology = program->topology;
	size_t arcs = topology->arc_count;
	double *split = sim_alloc(topology->node_count * arcs, sizeof(*split));

	for (int column = glp_get_num_cols(program->lp); column > UTILISATION_COLUMN; column--) {
		double share = glp_get_col_prim(program->lp, column);
		double *flows = &split[read_tree(program, column) * arcs];

		for (uint32_t arc = 0; share >= MIN_SHARE && arc < arcs; arc++)
			flows[arc] += share * program->loads[arc];
	}
	for (uint32_t destination = 0; destination < topology->node_count; destination++)
		for (uint32_t node = 0; node < topology->node_count; node++)
			flows_to_shares(&topology->nodes[node], &split[destination * arcs]);
	return split;
}

static double *read_prices(const struct program *program)
{
	double *prices = sim_alloc(program->topology->arc_count, sizeof(*prices));

	for (uint32_t arc = 0; arc < program->topology->arc_count; arc++)
		prices[arc] = program->prices[arc] / utilisation_per_load(program, arc);
	return prices;
}

static bool solve(struct program *program, struct sim_optimum *optimum, bool wants_split,
		  struct sim_error *error)
{
	build(program);
	if (!optimise(program, error))
		return false;
	optimum->total = program->scale / glp_get_obj_val(program->lp);
	if (wants_split && !minimise_hops(program, error))
		return false;
	optimum->split = wants_split ? read_split(program) : NULL;
	return true;
}

bool sim_optimum_solve(struct sim_optimum *optimum, const struct sim_topology *topology,
		       const struct sim_demand *demand, enum sim_optimum_goal goal,
		       struct sim_error *error)
{
	uint32_t arcs = topology->arc_count;
	struct program program = { .topology = topology, .demand = demand };
	bool ok;

	if (topology->node_count > SIM_MAX_OPTIMUM_NODES)
		return sim_fail(error,
				"the optimum is limited to %d nodes; a run can take --offered",
				SIM_MAX_OPTIMUM_NODES);
	program.lp = glp_create_prob();
	program.fewest_hops = goal == SIM_OPTIMUM_FEWEST_HOPS;
	program.scale = sim_ecmp_capacity(topology, demand);
	program.hops = sim_hop_costs(topology);
	program.prices = sim_alloc(arcs, sizeof(double));
	program.costs = sim_alloc(arcs, sizeof(double));
	program.loads = sim_alloc(arcs, sizeof(double));
	program.rows = sim_alloc(arcs + 2, sizeof(int));
	program.values = sim_alloc(arcs + 2, sizeof(double));
	sim_paths_init(&program.paths, topology);

	ok = solve(&program, optimum, goal == SIM_OPTIMUM_SPLIT, error);
	optimum->prices = ok && goal == SIM_OPTIMUM_PRICES ? read_prices(&program) : NULL;
	optimum->work = glp_get_it_cnt(program.lp) * (double)(arcs + topology->node_count);

	sim_paths_fini(&program.paths);
	sim_free(program.hops);
	sim_free(program.prices);
	sim_free(program.costs);
	sim_free(program.loads);
	sim_free(program.rows);
	sim_free(program.values);
	glp_delete_prob(program.lp);
	glp_free_env();
	return ok;
}
