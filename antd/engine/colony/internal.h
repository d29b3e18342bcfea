// SPDX-License-Identifier: GPL-2.0-or-later
/* The colony: the ants, and what they teach. */
#ifndef ANT_COLONY_INTERNAL_H
#define ANT_COLONY_INTERNAL_H

#include "antd/engine/colony/model.h"
#include "antd/engine/ondemand/internal.h"

/* state.c */
void ant_colony_init(struct ant_engine *engine);
void ant_colony_free(struct ant_engine *engine);
void ant_colony_adopt(struct ant_engine *engine, struct ant_habits habits);
void ant_colony_add_dest(struct ant_dest *dest);
bool ant_colony_needs(const struct ant_dest *dest);
void ant_colony_drop_dest(struct ant_dest *dest);
void ant_colony_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_colony_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* pheromone.c */
/* Lends it to an algorithm. */
static inline float *ant_pheromone_of(struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return &dest->colony->hops[neighbor->slot].pheromone;
}

/* Seeds a new trail, and turns the pheromones into weights if a change is due. */
void ant_pheromone_apply(struct ant_engine *engine, struct ant_dest *dest);
/* Starts again from the weights in use, or else from the nearest hop. */
void ant_pheromones_from_weights(struct ant_engine *engine);
void ant_pheromones_from_nearest(struct ant_engine *engine);
/* Keeps a pheromone of the run before until its neighbour has had time to return. */
void ant_pheromone_keep(struct ant_engine *engine, struct ant_kept_share share);
void ant_pheromones_restore(struct ant_engine *engine);

/* backup.c */
/* Takes on a backup hop, or dismisses one that has become dear. */
void ant_backup_tick(struct ant_engine *engine, struct ant_dest *dest);
/* Drops one that is unfeasible, unneeded or in the way. */
void ant_backup_review(struct ant_engine *engine, struct ant_dest *dest);

/* candidates.c */
/*
 * Fills in each neighbour's offer, by slot. Returns whether a change of weights moves live flows.
 */
bool ant_candidates(struct ant_engine *engine, struct ant_dest *dest, struct ant_offer *offers);

/* origins.c */
void ant_origins_find_equals(const struct ant_engine *engine, const struct ant_dest *set,
			     struct ant_offer *offers);

/* available.c */
/* The traffic that the router should be ready for, even while it has none. */
double ant_expected_rate(const struct ant_engine *engine, const struct ant_dest *dest);
/* Sums the traffic of all destinations to that neighbour. */
void ant_available_apportion(const struct ant_engine *engine, struct ant_neighbor *neighbor);
/* The rate that the destination's traffic could have on this hop; INFINITY if that is unknown. */
double ant_available_rate(const struct ant_engine *engine, const struct ant_dest *dest,
			  const struct ant_neighbor *neighbor);
/* The same, if the first link were the only limit. */
double ant_available_on_link(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* A hop that loses more than another by the margin is not its equal. */
void ant_equals_drop_lossy(const struct ant_engine *engine, const struct ant_dest *dest,
			   struct ant_offer *offers, double margin);

/* spray.c */
void ant_spray_enable(struct ant_engine *engine, bool enabled);
/* Whether the destination has traffic that may be sprayed. */
bool ant_spray_applies(const struct ant_engine *engine, const struct ant_dest *dest);
void ant_spray_find_equals(const struct ant_engine *engine, struct ant_dest *dest,
			   struct ant_offer *offers);
void ant_spray_tick(struct ant_engine *engine, struct ant_dest *dest);

/* realtime.c */
void ant_realtime_note(struct ant_engine *engine, struct ant_dest *dest, uint64_t bytes);
void ant_realtime_tick(struct ant_engine *engine, struct ant_dest *dest, double elapsed);
/* Replaces a hop that is unfeasible or in the way. */
void ant_realtime_review(struct ant_engine *engine, struct ant_dest *dest);

/* cost.c */
/* As they are on the wire. */
struct ant_cost_codes {
	uint32_t cost, congestion, headroom;
};
void ant_cost_update(const struct ant_engine *engine, struct ant_dest *dest);
void ant_cost_learn(struct ant_engine *engine, struct ant_dest *dest,
		    const struct ant_neighbor *neighbor, struct ant_cost_codes codes);
void ant_cost_forget(struct ant_dest *dest, const struct ant_neighbor *neighbor);
double ant_cost_assumed(const struct ant_engine *engine, const struct ant_dest *dest,
			const struct ant_neighbor *neighbor);
double ant_congestion_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
double ant_headroom_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
double ant_loss_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* What the hop's loss adds for flows of the size that this router sees. It is not passed on. */
double ant_cost_of_loss(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* The cost to tell this neighbour; 0 if it cannot count on this router. */
double ant_cost_offered(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Notes that the neighbour is being told. */
struct ant_cost_codes ant_cost_tell(const struct ant_engine *engine, struct ant_dest *dest,
				    const struct ant_neighbor *neighbor);

/* communicator.c */
#define ANT_MAX_COSTS 100
#define ANT_MAX_REPORTS 24
struct ant_communicator_load {
	ant_msg_costs costs;
	uint64_t dests[ANT_MAX_COSTS];
	uint32_t cost_codes[ANT_MAX_COSTS], congestion_codes[ANT_MAX_COSTS];
	uint32_t headroom_codes[ANT_MAX_COSTS], losses[ANT_MAX_COSTS];
	ant_msg_report reports[ANT_MAX_REPORTS], *report_list[ANT_MAX_REPORTS];
};
/* Queues its cost for each neighbour that is due to hear it. */
void ant_communicators_queue(struct ant_engine *engine, struct ant_dest *dest);
/* A session has begun: what was queued is dropped, and all costs are told anew. */
void ant_communicators_restart(struct ant_engine *engine, struct ant_neighbor *neighbor);
bool ant_communicators_are_waiting(const struct ant_neighbor *neighbor);
void ant_communicators_tick(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_communicators_board(struct ant_engine *engine, struct ant_neighbor *neighbor,
			     ant_msg_packet *packet, struct ant_communicator_load *load,
			     size_t space);
void ant_communicators_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			       const ant_msg_packet *packet);
void ant_communicate_to(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const struct ant_report *report);
/* To every neighbour but that one, which may be NULL. */
void ant_communicate(struct ant_engine *engine, const struct ant_neighbor *except,
		     const struct ant_report *report);

/* launch.c */
void ant_launch_at(struct ant_engine *engine, ant_time_t when);
void ant_launch_due(struct ant_engine *engine);
/* NULL if no destination can be reached. */
struct ant_dest *ant_launch_pick(struct ant_engine *engine);

/* forward.c */
bool ant_has_visited(const ant_msg_ant *ant, uint32_t router_id);
struct ant_path {
	uint32_t routers[ANT_MAX_PATH], entries[ANT_MAX_PATH], times[ANT_MAX_PATH];
};
/* An ant of this router's that is ready to leave. */
ant_msg_ant ant_forward_hatch(const struct ant_engine *engine, struct ant_path *path,
			      ant_dest_id_t dest, enum ant_kind kind);
void ant_forward_start(struct ant_engine *engine, struct ant_dest *dest, enum ant_kind kind);
void ant_forward_start_scout(struct ant_engine *engine, struct ant_dest *dest, bool wants_survey);
void ant_forward_receive(struct ant_engine *engine, struct ant_neighbor *from,
			 const ant_msg_packet *packet, ant_time_t arrived);
bool ant_dispatch(struct ant_engine *engine, struct ant_neighbor *to, ant_msg_ant *ant);

/* scout.c */
/* Orders a trace of the paths to a destination or, with 0, a survey of every router. */
void ant_scouts_order(struct ant_engine *engine, ant_dest_id_t id);
/* Where the next scout is to go; NULL if none is to leave now. */
struct ant_dest *ant_scouts_next(struct ant_engine *engine, bool *wants_survey);
void ant_scouts_drop_dest(struct ant_dest *dest);
/* One of the hops in use, each as likely as the others; NULL if the scout has visited them all. */
struct ant_neighbor *ant_scout_choose_hop(struct ant_engine *engine, const struct ant_dest *dest,
					  const ant_msg_ant *ant);
/* On its way home, a scout multiplies the shares that each router gives to the next. */
void ant_scout_turn(ant_msg_ant *ant);
void ant_scout_add_share(const struct ant_engine *engine, const struct ant_dest *dest,
			 uint32_t next_router, ant_msg_ant *ant);
/* NAN if it is not known. */
double ant_scout_share(const ant_msg_ant *ant);
void ant_scout_come_home(struct ant_engine *engine, struct ant_dest *dest, const ant_msg_ant *ant);

/* survey.c */
struct ant_survey_page {
	ant_msg_surveyed links[ANT_MAX_SURVEY], *link_list[ANT_MAX_SURVEY];
	ant_msg_surveyed_uplink uplinks[ANT_MAX_SURVEY], *uplink_list[ANT_MAX_SURVEY];
};
/* Gives the ant the page that it asks for. The ant then points into `own` and `page`. */
void ant_survey_answer(const struct ant_survey *own, ant_msg_ant *ant,
		       struct ant_survey_page *page);
/* False unless it is the page that comes next. `coming` has links while more pages are needed. */
bool ant_survey_receive(const struct ant_engine *engine, struct ant_scouting *scouting,
			const ant_msg_ant *ant);

/* choose.c */
/* How strongly each neighbour, by slot, draws a forward ant. */
void ant_attract(const struct ant_engine *engine, const struct ant_dest *dest, double *attraction);
struct ant_neighbor *ant_choose_hop(struct ant_engine *engine, const struct ant_dest *dest,
				    const ant_msg_ant *ant, struct ant_neighbor *from);

/* sweep.c */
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
