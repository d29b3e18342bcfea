// SPDX-License-Identifier: GPL-2.0-or-later
/* Timed changes to a running network, and the file that lists them. */
#ifndef ANTD_SIM_INPUT_SCENARIO_H
#define ANTD_SIM_INPUT_SCENARIO_H

#include "antd/sim/base/clock.h"
#include "antd/sim/input/text.h"
#include "antd/sim/input/topology.h"

/*
 * What limits a link's rate. All but the first lie beyond the router, which sees nothing of them.
 */
enum sim_bottleneck {
	SIM_BOTTLENECK_LOCAL,
	SIM_BOTTLENECK_FIFO,
	SIM_BOTTLENECK_POLICER,
	SIM_BOTTLENECK_FLOW_QUEUE,
};

enum sim_change_kind {
	SIM_LINK_UP,
	SIM_LINK_DOWN,	  /* both ends lose the carrier */
	SIM_LINK_SILENT,  /* the carrier stays and every packet is lost */
	SIM_LINK_ONE_WAY, /* the same in one direction */
	SIM_LINK_RATE,
	SIM_LINK_LOSS,
	SIM_LINK_STATED_RATE, /* what the routers are told; 0 for nothing */
	SIM_LINK_BUFFER,
	SIM_LINK_BOTTLENECK,
	SIM_LINK_MTU, /* larger packets are lost, and the routers are not told */
	SIM_NODE_UP,
	SIM_NODE_DOWN,		/* loses its state, and its neighbours lose the carrier */
	SIM_NODE_SILENT,	/* loses its state, and the carriers stay */
	SIM_NODE_STALL,		/* keeps its state and stops serving its queues */
	SIM_NODE_NO_FORWARDING, /* by a setting that its router reads */
	SIM_NODE_FIREWALL,	/* the same by one that it does not */
	SIM_HOTSPOT,
	SIM_OFFERED, /* the total of the Poisson traffic */
};

struct sim_change {
	sim_time when;
	enum sim_change_kind kind;
	uint32_t target; /* an arc or a node */
	double value;
	size_t order; /* keeps changes at one instant as they were written */
};

struct sim_scenario {
	size_t count;
	struct sim_change *changes;
};

void sim_scenario_fini(struct sim_scenario *scenario);
void sim_scenario_add(struct sim_scenario *scenario, struct sim_change change);
void sim_scenario_sort(struct sim_scenario *scenario);

/* Adds the file's changes, and sorts. */
bool sim_scenario_read(struct sim_scenario *scenario, const struct sim_topology *topology,
		       const struct sim_text *text, struct sim_error *error);

/* The same for one line of such a file. */
bool sim_scenario_read_change(struct sim_scenario *scenario, const struct sim_topology *topology,
			      const char *change, struct sim_error *error);

bool sim_parse_bottleneck(const char *name, enum sim_bottleneck *bottleneck,
			  struct sim_error *error);

#endif
