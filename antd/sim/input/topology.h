// SPDX-License-Identifier: GPL-2.0-or-later
/* Routers and the links between them. Link i is the pair of arcs 2i and 2i + 1. */
#ifndef ANTD_SIM_INPUT_TOPOLOGY_H
#define ANTD_SIM_INPUT_TOPOLOGY_H

#include <stdint.h>

#include "antd/sim/base/error.h"
#include "antd/sim/input/names.h"
#include "antd/sim/input/number.h"

#define SIM_MAX_NODES 2000
#define SIM_MAX_LINKS 20000
#define SIM_MAX_NAME 63
#define SIM_DEFAULT_RATE 10e6

/* One direction of a link. */
struct sim_arc {
	uint32_t from;
	uint32_t to;
	uint32_t port;	   /* its place among the arcs of `from` */
	double rate;	   /* bit/s */
	double delay;	   /* seconds */
	double cost;	   /* under today's routing; 0 unless every link has one */
	bool guessed_rate; /* these two: no file or option gave the figure */
	bool guessed_delay;
};

struct sim_node {
	char *name;
	char *id; /* what its file calls it, if that is not its name; else NULL */
	uint32_t degree;
	uint32_t *arcs;	 /* leaving, by port */
	bool is_segment; /* stands for a shared segment, so the demand models leave it out */
	bool is_gateway; /* its file says that it leads to the Internet */
};

struct sim_topology {
	uint32_t node_count;
	uint32_t arc_count;
	struct sim_node *nodes;
	struct sim_arc *arcs;
	struct sim_names *names; /* and ids */
	uint32_t self_loops;	 /* dropped */
	uint32_t parallel_links; /* merged */
};

extern const struct sim_range sim_rate_range;
extern const struct sim_range sim_delay_range;

static inline uint32_t sim_reverse(uint32_t arc)
{
	return arc ^ 1;
}

/* Without a cost of its own, a link has OSPF's default: the inverse of its rate. */
static inline double sim_arc_cost(const struct sim_arc *arc)
{
	return arc->cost > 0 ? arc->cost : 1 / arc->rate;
}

void sim_topology_fini(struct sim_topology *topology);

/* Finds the node, or adds it. Here and below, white space and # in a name count as _. */
bool sim_topology_add_node(struct sim_topology *topology, const char *name, uint32_t *node,
			   struct sim_error *error);

/*
 * Gives a node a name that no other has as its name or id. Its old one still finds it, as its id.
 */
void sim_topology_rename(struct sim_topology *topology, uint32_t node, const char *name);

/* The rates add, and the lower delay and cost stay. */
void sim_arc_merge(struct sim_arc *arc, const struct sim_arc *parallel);

/* Drops a self-loop, and merges a parallel link. */
bool sim_topology_add_link(struct sim_topology *topology, struct sim_arc link,
			   struct sim_error *error);

/* By name or id. Without such a node, the first returns SIM_NONE and the second fails. */
uint32_t sim_topology_node_named(const struct sim_topology *topology, const char *name);
bool sim_topology_find_node(const struct sim_topology *topology, const char *name, uint32_t *node,
			    struct sim_error *error);

/* SIM_NONE if the two are not neighbours. */
uint32_t sim_topology_find_arc(const struct sim_topology *topology, uint32_t from, uint32_t to);

/* The same by the nodes' names. */
bool sim_topology_find_link(const struct sim_topology *topology, const char *from, const char *to,
			    uint32_t *arc, struct sim_error *error);

/* Labels each node with the lowest node that it is connected to. The caller frees the array. */
uint32_t *sim_topology_components(const struct sim_topology *topology);

#endif
