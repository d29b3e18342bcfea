// SPDX-License-Identifier: GPL-2.0-or-later
/* The colony: the ants, and what they teach. */
#ifndef ANT_COLONY_INTERNAL_H
#define ANT_COLONY_INTERNAL_H

#include "antd/engine/internal.h"

/* traffic.c */
void ant_traffic_update(const struct ant_engine *engine, struct ant_dest *dest, double elapsed);
bool ant_traffic_is_idle(const struct ant_engine *engine, const struct ant_dest *dest);
struct ant_dest *ant_traffic_pick(struct ant_engine *engine);

/* pheromone.c */
void ant_pheromone_seed(struct ant_dest *dest, const struct ant_neighbor *neighbor);
void ant_pheromone_normalize(const struct ant_engine *engine, struct ant_dest *dest, double floor);
void ant_pheromone_reinforce(const struct ant_engine *engine, struct ant_dest *dest,
			     const struct ant_neighbor *neighbor, double reinforcement);
void ant_pheromone_penalize(const struct ant_engine *engine, struct ant_dest *dest,
			    const struct ant_neighbor *neighbor, double penalty);
void ant_colony_forget(struct ant_engine *engine);

/* cost.c */
void ant_cost_update(const struct ant_engine *engine, struct ant_dest *dest);
void ant_cost_learn(struct ant_engine *engine, struct ant_dest *dest,
		    const struct ant_neighbor *neighbor, uint32_t cost, uint32_t room);
double ant_cost_assumed(const struct ant_engine *engine, const struct ant_dest *dest,
			const struct ant_neighbor *neighbor);
double ant_room_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* The cost to tell this neighbour; 0 if it cannot count on this router. */
double ant_cost_offered(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Notes that the neighbour is being told, and gives the codes for the wire. */
void ant_cost_tell(const struct ant_engine *engine, struct ant_dest *dest,
		   const struct ant_neighbor *neighbor, uint32_t *cost, uint32_t *room);

/* communicator.c */
#define ANT_MAX_COSTS 100
#define ANT_MAX_TIPS 24
struct ant_communicator_load {
	ant_msg_costs costs;
	uint64_t dests[ANT_MAX_COSTS];
	uint32_t cost_codes[ANT_MAX_COSTS], room_codes[ANT_MAX_COSTS];
	ant_msg_tip tips[ANT_MAX_TIPS], *tip_list[ANT_MAX_TIPS];
};
/* Queues its cost for each neighbour that is due to hear it. */
void ant_communicators_queue(struct ant_engine *engine, struct ant_dest *dest);
void ant_communicators_tick(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_communicators_board(struct ant_engine *engine, struct ant_neighbor *neighbor,
			     ant_msg_packet *packet, struct ant_communicator_load *load,
			     size_t space);
void ant_communicators_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			       const ant_msg_packet *packet);
void ant_communicate_to(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const struct ant_communicator *tip);
/* To every neighbour but that one, which may be NULL. */
void ant_communicate(struct ant_engine *engine, const struct ant_neighbor *except,
		     const struct ant_communicator *tip);

/* launch.c */
void ant_launch_due(struct ant_engine *engine);

/* forward.c */
bool ant_has_visited(const ant_msg_ant *ant, uint32_t router_id);
struct ant_path {
	uint32_t routers[ANT_MAX_PATH], entries[ANT_MAX_PATH], times[ANT_MAX_PATH];
};
/* An ant of this router's that is ready to leave. */
ant_msg_ant ant_forward_hatch(const struct ant_engine *engine, struct ant_path *path,
			      ant_dest_id_t dest, enum ant_errand errand);
void ant_forward_start(struct ant_engine *engine, struct ant_dest *dest, enum ant_errand errand,
		       bool wants_survey);
void ant_forward_receive(struct ant_engine *engine, struct ant_neighbor *from,
			 const ant_msg_packet *packet, ant_time_t arrived);
bool ant_dispatch(struct ant_engine *engine, struct ant_neighbor *to, ant_msg_ant *ant);

/* choose.c */
struct ant_neighbor *ant_choose_hop(struct ant_engine *engine, const struct ant_dest *dest,
				    const ant_msg_ant *ant, struct ant_neighbor *from);

/* echo.c */
uint32_t ant_next_flight(struct ant_engine *engine);
uint32_t ant_flight_copy(struct ant_engine *engine, struct ant_dest *origin, uint32_t flight);
void ant_sweep_start(struct ant_engine *engine);
void ant_sweep_relay(struct ant_engine *engine, struct ant_neighbor *from, ant_msg_ant *ant);

/* backward.c */
void ant_backward_start(struct ant_engine *engine, struct ant_dest *dest,
			const ant_msg_ant *arrived);
void ant_backward_receive(struct ant_engine *engine, struct ant_neighbor *from,
			  const ant_msg_packet *packet, ant_time_t arrived);

#endif
