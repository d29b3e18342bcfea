// SPDX-License-Identifier: GPL-2.0-or-later
/* How the engine's files call each other, from the lowest layer up. */
#ifndef ANT_INTERNAL_H
#define ANT_INTERNAL_H

#include <math.h>

#include "memory.h"

#include "antd/engine/model.h"
#include "antd/wire/codec.h"
#include "antd/wire/scale.h"

DECLARE_MGROUP(ANT_ENGINE);

/* Readings are taken, and weights reconsidered, this often. */
#define ANT_TICK (250 * ANT_MS)
/* How long a dead hop stays in the kernel while a way round it is sought. */
#define ANT_REPAIR_TIME (500 * ANT_MS)
/* A hop replaces another outright only if it is better by this factor. */
#define ANT_CLEARLY_BETTER 1.1
/* The size of a data packet, for the time that a link takes to send one. */
#define ANT_TYPICAL_BITS 8000.0

static inline double ant_seconds(ant_time_t time)
{
	return (double)time / ANT_SECOND;
}

static inline uint32_t ant_microseconds(double seconds)
{
	return llround(fmin(seconds * ANT_SECOND, UINT32_MAX));
}

/* Whether `then`, which is 0 for "never", lies within the last `span`. */
static inline bool ant_within(const struct ant_engine *engine, ant_time_t then, ant_time_t span)
{
	return then && engine->now - then < span;
}

/* An exponential average that forgets over `memory` seconds. */
static inline void ant_smooth(double *average, double sample, double elapsed, double memory)
{
	*average += (sample - *average) * elapsed / (elapsed + memory);
}

/* random.c */
uint64_t ant_mix(uint64_t value);
uint64_t ant_random(struct ant_engine *engine);
double ant_random_unit(struct ant_engine *engine);
uint32_t ant_random_nonce(struct ant_engine *engine);
ant_time_t ant_jitter(struct ant_engine *engine, ant_time_t interval);
/* Offer items one by one: the last for which this returns true is a weighted random choice. */
bool ant_random_pick(struct ant_engine *engine, double weight, double *total);

/* report.c */
void ant_report(struct ant_engine *engine, enum ant_event_kind kind,
		const struct ant_neighbor *neighbor, const char *reason);
void ant_report_refusal(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
			const char *reason);
void ant_report_limit(struct ant_engine *engine, const char *name);
void ant_report_duplicate_id(struct ant_engine *engine, const char *reason);

/* engine.c: each entry point brackets its work with the first two. */
void ant_enter(struct ant_engine *engine, ant_time_t now);
void ant_conclude(struct ant_engine *engine);

/* bucket.c */
double ant_bucket_fill(struct ant_bucket *bucket, double rate, double depth, ant_time_t now);
bool ant_bucket_take(struct ant_bucket *bucket, double rate, double depth, ant_time_t now);

/* link.c */
void ant_link_free(struct ant_link *link);
double ant_link_budget_rate(const struct ant_engine *engine, const struct ant_link *link);
/* Bytes that optional traffic may still use; negative when overdrawn. */
double ant_link_budget(const struct ant_engine *engine, struct ant_link *link);
void ant_link_send(struct ant_engine *engine, struct ant_link *link, const struct ipaddr *to,
		   ant_msg_packet *packet, const struct ant_frame *encoded);

/* meter.c */
void ant_meter_read(struct ant_engine *engine, struct ant_link *link);
double ant_meter_backlog_bits(const struct ant_engine *engine, const struct ant_link *link);

/* gauge.c */
void ant_gauge_stamp(struct ant_engine *engine, struct ant_gauge *gauge, uint32_t stamp,
		     ant_time_t arrived);
void ant_gauge_hello(struct ant_engine *engine, struct ant_neighbor *neighbor,
		     const ant_msg_packet *packet, ant_time_t arrived);
double ant_gauge_crossing_time(const struct ant_gauge *gauge, uint32_t stamp, ant_time_t arrived);

/* price.c */
void ant_price_update(struct ant_engine *engine, struct ant_neighbor *neighbor, double elapsed);
double ant_link_distance(const struct ant_neighbor *neighbor);
double ant_link_utilization(const struct ant_neighbor *neighbor);
double ant_link_room(const struct ant_neighbor *neighbor);
double ant_link_estimate(const struct ant_engine *engine, const struct ant_neighbor *neighbor);

/* damping.c */
void ant_damping_note(struct ant_engine *engine, const struct ant_neighbor *neighbor,
		      double penalty);
bool ant_damping_applies(struct ant_engine *engine, const struct ant_neighbor *neighbor);
void ant_damping_forget(struct ant_engine *engine);

/* neighbor.c */
struct ant_neighbor *ant_neighbor_find(const struct ant_engine *engine, uint32_t link_id,
				       uint32_t router_id);
struct ant_neighbor *ant_neighbor_new(struct ant_engine *engine, struct ant_link *link,
				      uint32_t router_id);
void ant_neighbor_begin(struct ant_engine *engine, struct ant_neighbor *neighbor, bool resumed);
void ant_neighbor_remove(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const char *reason);
unsigned int ant_neighbor_count(const struct ant_engine *engine);
void ant_neighbor_free(struct ant_neighbor *neighbor);
void ant_neighbors_reset(struct ant_engine *engine, const char *reason);
void ant_neighbor_introduce(struct ant_engine *engine, struct ant_neighbor *neighbor,
			    const ant_msg_introduction *introduction);

/* liveness.c */
ant_time_t ant_hold_time(const struct ant_engine *engine);
ant_time_t ant_liveness_promise(const struct ant_engine *engine,
				const struct ant_neighbor *neighbor);
void ant_liveness_fill(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		       ant_msg_packet *packet);
void ant_liveness_heard(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const ant_msg_packet *packet);
void ant_liveness_tick(struct ant_engine *engine, struct ant_neighbor *neighbor);
/* May remove the neighbour. */
void ant_liveness_check(struct ant_engine *engine, struct ant_neighbor *neighbor);
ant_time_t ant_liveness_deadline(const struct ant_engine *engine,
				 const struct ant_neighbor *neighbor);

/* session.c */
uint32_t ant_session_flags(const struct ant_engine *engine);
void ant_session_discover(struct ant_engine *engine, struct ant_link *link);
/* The neighbour, if the packet is a fresh one of a two-way session. */
struct ant_neighbor *ant_session_admit(struct ant_engine *engine, struct ant_link *link,
				       const struct ipaddr *from, const ant_msg_packet *packet,
				       ant_time_t arrived);

/* channel.c */
void ant_channel_reset(struct ant_channel *channel);
void ant_channel_push(struct ant_channel *channel, ant_msg_update *update);
bool ant_channel_take(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      ant_msg_packet *packet, struct ant_frame *encoded);
void ant_channel_acked(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t ack);
void ant_channel_check(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* transmit.c */
void ant_send_soon(struct ant_engine *engine, struct ant_neighbor *neighbor, bool urgent);
void ant_send(struct ant_engine *engine, struct ant_neighbor *neighbor, ant_msg_packet *packet,
	      const struct ant_frame *encoded);
void ant_send_farewell(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t flag,
		       ant_time_t hold_time);
void ant_transmit(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* dest.c */
/* Creates it if need be; NULL at the limit. */
struct ant_dest *ant_dest_get(struct ant_engine *engine, ant_dest_id_t id);
void ant_dest_free(struct ant_engine *engine, struct ant_dest *dest);
void ant_dest_touch(struct ant_engine *engine, struct ant_dest *dest);
void ant_dests_touch(struct ant_engine *engine);
void ant_dests_add_slot(struct ant_engine *engine, uint32_t slot);
void ant_dests_clear_slot(struct ant_engine *engine, uint32_t slot);
void ant_dests_expire(struct ant_engine *engine);
bool ant_dest_is_long_gone(const struct ant_engine *engine, const struct ant_dest *dest);

/* hop.c */
bool ant_label_below(struct ant_label a, struct ant_label b);
double ant_path_quality(double delivery, double delay);
double ant_hop_distance(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
double ant_hop_delivery(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
enum ant_reach ant_hop_reach(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_neighbor *neighbor);
/* As good a way as the destination has, whether or not it is safe. */
bool ant_hop_is_sound(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *neighbor);
/* Sound and safe: it may carry traffic. */
bool ant_hop_is_usable(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *neighbor);
struct ant_neighbor *ant_hop_nearest(const struct ant_engine *engine, const struct ant_dest *dest);
struct ant_neighbor *ant_hop_least_loaded(const struct ant_engine *engine,
					  const struct ant_dest *dest);

/* trail.c */
void ant_trail_update(struct ant_engine *engine, struct ant_dest *dest);
void ant_trail_learn_sequence(struct ant_engine *engine, struct ant_dest *dest, uint32_t sequence);

/* request.c */
void ant_request_receive(struct ant_engine *engine, const ant_msg_request *message);
/* Asks an unsafe neighbour to become safe, so that traffic can be shifted to it. */
void ant_request_wish(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor);
void ant_request_repair(struct ant_engine *engine, struct ant_dest *dest);
void ant_requests_pass_on(struct ant_engine *engine, struct ant_dest *dest);
/* Forgets those that are met or old. True if an urgent one was met. */
bool ant_requests_retire(struct ant_engine *engine, struct ant_dest *dest);

/* advert.c */
void ant_advert_queue(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor, bool urgent);
void ant_advert_spread(struct ant_engine *engine, struct ant_dest *dest, bool urgent);
void ant_advert_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const ant_msg_advert *message);
/* Moves queued adverts and requests into the channel. False if there were none. */
bool ant_adverts_push(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* split.c */
void ant_split_update(struct ant_engine *engine, struct ant_dest *dest);

/* install.c */
void ant_install_update(struct ant_engine *engine, struct ant_dest *dest);

/* prefix.c */
struct ant_prefix *ant_prefix_get(struct ant_engine *engine, const struct prefix *prefix);
/* Frees the prefix once nothing refers to it. */
void ant_prefix_release(struct ant_engine *engine, struct ant_prefix *prefix);
/* The longest prefix around `address`, of at most `length` bits, that passes the test. */
struct ant_prefix *ant_prefix_longest(const struct ant_engine *engine, const struct prefix *address,
				      int length, bool (*test)(const struct ant_prefix *));
void ant_prefix_encode(struct prefix *prefix, ant_msg_claim *message);
struct prefix ant_prefix_decode(const ant_msg_claim *message);
bool ant_prefix_is_covered(const struct ant_engine *engine, const struct ant_prefix *prefix);
void ant_prefixes_free(struct ant_engine *engine);

/* route.c */
/* May free the prefix. */
void ant_route_select(struct ant_engine *engine, struct ant_prefix *prefix);
void ant_routes_review(struct ant_engine *engine, struct ant_dest *dest, bool replay);
void ant_routes_tick(struct ant_engine *engine);

/* catalog.c */
struct ant_claim *ant_claim_find(const struct ant_engine *engine, const struct ant_dest *origin,
				 const struct prefix *prefix);
/* `origination` is NULL for a withdrawal. */
void ant_claim_record(struct ant_engine *engine, struct ant_dest *origin,
		      const struct prefix *prefix, const struct ant_origination *origination,
		      uint32_t version);
void ant_claim_remove(struct ant_engine *engine, struct ant_claim *claim);
void ant_catalog_begin_epoch(struct ant_dest *origin, uint64_t epoch);
void ant_catalog_remove_through(struct ant_engine *engine, struct ant_dest *origin,
				uint64_t position);

/* originate.c */
void ant_originate_begin(struct ant_engine *engine);
void ant_originate_tick(struct ant_engine *engine);
void ant_originate_again(struct ant_engine *engine);
void ant_originate_check_rival(struct ant_engine *engine, uint64_t epoch, uint32_t version);

/* flood.c */
void ant_flood_queue(struct ant_engine *engine, struct ant_dest *origin,
		     struct ant_neighbor *neighbor);
void ant_flood_spread(struct ant_engine *engine, struct ant_dest *origin);
bool ant_flood_push(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_flood_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       const ant_msg_catalog *message);
void ant_flood_ask_resend(struct ant_engine *engine, struct ant_dest *origin);
void ant_flood_tick(struct ant_engine *engine, struct ant_dest *origin);

/* sought.c */
bool ant_is_sought(ant_dest_id_t id);
/* The trail of a prefix, created and marked as wanted; NULL at the limit. */
struct ant_dest *ant_sought_open(struct ant_engine *engine, const struct prefix *prefix);
void ant_sought_update(struct ant_engine *engine, struct ant_dest *dest);
/* False if the advert offers a trail that this router does not want. */
bool ant_sought_accepts(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message);

/* seek.c */
void ant_seek_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      const ant_msg_seek *message);
bool ant_seeks_want(const struct ant_engine *engine, const struct prefix *prefix);
void ant_seeks_answer(struct ant_engine *engine, struct ant_dest *dest);
void ant_seeks_expire(struct ant_engine *engine);

/* small.c */
/* Whether the neighbour is told of a router or a set of routers. */
bool ant_small_shares(const struct ant_engine *engine, const struct ant_dest *dest,
		      const struct ant_neighbor *neighbor);
void ant_small_change_role(struct ant_engine *engine);
void ant_small_choose_default(struct ant_engine *engine);

/* traffic.c */
void ant_traffic_tick(struct ant_engine *engine, double elapsed);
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

/* restart.c */
void ant_restart_keep_quiet(struct ant_engine *engine, ant_time_t since);
void ant_restart_tick(struct ant_engine *engine);
/* The kernel may still hold routes of the run before. */
bool ant_restart_is_resuming(const struct ant_engine *engine);

#endif
