// SPDX-License-Identifier: GPL-2.0-or-later
/* Trails: the feasible next hops to each destination, and their weights. */
#ifndef ANT_TRAIL_INTERNAL_H
#define ANT_TRAIL_INTERNAL_H

#include "antd/engine/check/internal.h"
#include "antd/engine/trail/model.h"

/* A destination that nobody offers or needs is forgotten after this long. */
#define ANT_FORGOTTEN (180 * ANT_SECOND)

/* While a trail is being seeded, distances count as different from this ratio on. */
#define ANT_SEEDING_CHANGE 0.03

/* dest.c */
void ant_dests_init(struct ant_engine *engine);
void ant_dests_free(struct ant_engine *engine);
/* Creates it if need be; NULL at the limit. */
struct ant_dest *ant_dest_get(struct ant_engine *engine, ant_dest_id_t id);
void ant_dest_set_local(struct ant_dest *dest, bool local);
void ant_dest_set_needs_ipv6(struct ant_dest *dest, bool needs_ipv6);
/* Hints for a walk: fetch a destination into the cache, and a step later its hops. */
void ant_dest_prefetch(const struct ant_dest *dest);
void ant_hops_prefetch(const struct ant_engine *engine, const struct ant_dest *dest);
void ant_dest_touch(struct ant_engine *engine, struct ant_dest *dest);
void ant_dests_touch(struct ant_engine *engine);
/* Calls `update` for each that was touched, those that it touches itself included. */
void ant_dests_flush(struct ant_engine *engine,
		     void (*update)(struct ant_engine *engine, struct ant_dest *dest));
void ant_dests_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_dests_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_dests_expire(struct ant_engine *engine);
bool ant_dest_is_long_gone(const struct ant_engine *engine, const struct ant_dest *dest);

/* hop.c */
bool ant_label_below(struct ant_label a, struct ant_label b);
double ant_path_quality(double delivery, double delay);
double ant_hop_distance(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
double ant_hop_delivery(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Why the hop is only a last resort, or NULL. */
const char *ant_hop_doubt(const struct ant_engine *engine, const struct ant_dest *dest,
			  const struct ant_neighbor *neighbor);
bool ant_hop_lacks_family(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* The kernel may have it, or is about to. */
bool ant_hop_is_in_use(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Whether a path through it may cross a router that is in a graceful restart. */
bool ant_hop_is_frozen(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
void ant_hop_set_behind(struct ant_dest *dest, const struct ant_neighbor *neighbor, bool behind);
/* While resuming: whether the last run forwarded to it. */
bool ant_hop_is_former(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Why the hop may not come into use, or NULL. Only a renewal bars one that is in use. */
const char *ant_hop_bar(const struct ant_engine *engine, const struct ant_dest *dest,
			const struct ant_neighbor *neighbor);
enum ant_reach ant_hop_reach(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_neighbor *neighbor);
struct ant_standing {
	enum ant_reach reach;
	bool eligible, usable;
};

/* The results of ant_hop_reach() and of the two functions below, in one call. */
struct ant_standing ant_hop_standing(const struct ant_engine *engine, const struct ant_dest *dest,
				     const struct ant_neighbor *neighbor);
/*
 * Whether the hop's reach is as good as that of the best feasible hop. It need not be feasible
 * itself.
 */
bool ant_hop_is_eligible(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor);
/* Eligible and feasible: it may carry traffic. */
bool ant_hop_is_usable(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_neighbor *neighbor);
struct ant_neighbor *ant_hop_nearest(const struct ant_engine *engine, const struct ant_dest *dest);
/* Whether its delay is about that of `nearest`. */
bool ant_hop_is_near(const struct ant_dest *dest, const struct ant_neighbor *neighbor,
		     const struct ant_neighbor *nearest);
struct ant_neighbor *ant_hop_least_loaded(const struct ant_engine *engine,
					  const struct ant_dest *dest);

/* trail.c */
/* Finds what the feasible hops offer. The weights are set next, and then committed. */
void ant_trail_assess(struct ant_engine *engine, struct ant_dest *dest);
/* Installs, advertises, and asks for help if there is no good hop. */
void ant_trail_commit(struct ant_engine *engine, struct ant_dest *dest);
bool ant_trail_is_seeding(const struct ant_engine *engine, const struct ant_dest *dest);
void ant_trail_end_seeding(const struct ant_engine *engine, struct ant_dest *dest);
/* Takes up the label of the run before, whose routes are still in the kernel if it resumes. */
void ant_trail_resume(struct ant_engine *engine, struct ant_dest *dest, struct ant_label label);
void ant_trail_resume_hop(struct ant_dest *dest, uint32_t router_id);
/* Whether it leads to another router, and so must be frozen for a graceful restart. */
bool ant_trail_leads_on(const struct ant_engine *engine, const struct ant_dest *dest);
/* After resuming: removes and retracts what has not come back. */
void ant_trails_settle(struct ant_engine *engine);
void ant_trail_learn_seqno(struct ant_engine *engine, struct ant_dest *dest, uint32_t seqno);

/* request.c */
void ant_request_receive(struct ant_engine *engine, const ant_msg_request *message);
/*
 * Asks an unfeasible neighbour to become feasible, so that it can have this share (0: its fair
 * one).
 */
void ant_request_hop(struct ant_engine *engine, struct ant_dest *dest,
		     struct ant_neighbor *neighbor, float share);
/*
 * Asks it to become feasible as a backup, unless there is a second feasible hop already. A failure
 * will then need no message.
 */
void ant_request_backup(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor);
/* Whether this router is to leave the hop, because that neighbour needs the link the other way. */
bool ant_request_yields(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
void ant_request_expect(struct ant_dest *dest, double rate);
void ant_request_repair(struct ant_engine *engine, struct ant_dest *dest);
void ant_requests_pass_on(struct ant_engine *engine, struct ant_dest *dest);
/* Whether a hop with this label would keep this router from meeting a request that it holds. */
bool ant_requests_blocked_by(const struct ant_dest *dest, struct ant_label label);
/* Forgets the requests that are met or have expired. Returns true if an urgent one was met. */
bool ant_requests_retire(struct ant_engine *engine, struct ant_dest *dest);

/* advert.c */
void ant_advert_queue(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor, bool urgent);
void ant_advert_spread(struct ant_engine *engine, struct ant_dest *dest, bool urgent);
/* A session has begun: what was queued is dropped, and all is sent anew. */
void ant_adverts_restart(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_advert_receive(struct ant_engine *engine, struct ant_dest *dest,
			const struct ant_neighbor *neighbor, const ant_msg_advert *message);
/* As if the neighbour had retracted it. */
void ant_advert_forget(struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Whether the neighbour's role and this router's let it hear of a router or a set. */
bool ant_advert_suits_roles(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor);
bool ant_adverts_are_waiting(const struct ant_neighbor *neighbor);
/* Moves queued adverts and requests into the channel. False if there were none. */
bool ant_adverts_push(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* clearance.c */
/* A session has begun: each end owes the other a clearance. */
void ant_clearance_restart(struct ant_neighbor *neighbor);
/* From the last packet that a neighbour hears until its kernel has no hop to this router. */
ant_time_t ant_reliance_time(const struct ant_engine *engine);
/* How long a router listens after it starts, before clearances can end its quiet time. */
ant_time_t ant_clearance_listening_time(const struct ant_engine *engine);
/* Sends the neighbour its clearance, if that is still owed and the kernel has no old hop. */
void ant_clearance_give(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_clearance_receive(struct ant_neighbor *neighbor, uint32_t link_peers);
/* Whether every router that could forward to this one has sent its clearance. */
bool ant_clearance_is_complete(const struct ant_engine *engine);

/* notice.c */
/*
 * Returns a notice, which is a number other than 0 that stands for all that this router will have
 * said by the end of the present call into the engine.
 */
uint32_t ant_notice_give(struct ant_engine *engine);
/* Whether every neighbour's kernel has acted on all that the notice stands for. */
bool ant_notice_is_heeded(const struct ant_engine *engine, uint32_t notice);
/* A session has begun. */
void ant_notice_restart(struct ant_neighbor *neighbor);
void ant_notice_drop_neighbor(struct ant_engine *engine, const struct ant_neighbor *neighbor);
/* Call when no destination is left to update. */
void ant_notices_review(struct ant_engine *engine);

/* renewal.c */
/*
 * Begins a renewal. If one is under way already, it is announced again and its wait starts afresh.
 */
void ant_renewal_begin(struct ant_engine *engine, struct ant_dest *dest);
/* Begins a renewal if the destination's seqno is nearly spent and none is under way. */
void ant_renewal_join(struct ant_engine *engine, struct ant_dest *dest);
/* Ends a renewal, once nobody relies on the label and the kernel has no hop. */
void ant_renewal_review(struct ant_engine *engine, struct ant_dest *dest);

/* freeze.c */
bool ant_freeze_wants_ack(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
void ant_freeze_mark_advert(struct ant_dest *dest, const struct ant_neighbor *neighbor,
			    ant_msg_advert *message);
/*
 * Makes the freeze wait for the reliance time, because a router that may have an unfrozen advert
 * can no longer be asked.
 */
void ant_freeze_wait_out(const struct ant_engine *engine, struct ant_dest *dest);
/* Whether the trail is frozen here, and at every router whose paths cross this one. */
bool ant_freeze_is_complete(const struct ant_engine *engine, const struct ant_dest *dest);
/* Notes what an advert asks for. `dest` is NULL if it is not known. */
void ant_freeze_owe_ack(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message);
/* Queues the acks that are owed and may now be given. */
void ant_freeze_give_acks(struct ant_engine *engine, struct ant_dest *dest);
/* Moves queued acks into the channel. False if there were none. */
bool ant_freeze_push_acks(struct ant_neighbor *neighbor);
void ant_freeze_receive_ack(struct ant_engine *engine, const struct ant_neighbor *neighbor,
			    const ant_msg_freeze_ack *message);

/* split.c */
/* With `fixed`, the weights for sets of origins follow the topology alone, and not the load. */
void ant_split_fix_sets(struct ant_engine *engine, bool fixed);
bool ant_split_is_fixed(const struct ant_engine *engine, const struct ant_dest *dest);
/* Takes the place of ant_split_apply() for a destination whose weights are fixed. */
void ant_split_apply_fixed(struct ant_engine *engine, struct ant_dest *dest, bool single_path);
/* Whether the weights have to change: there are none, or a hop that has one must go. */
bool ant_split_is_forced(const struct ant_engine *engine, const struct ant_dest *dest,
			 bool single_path);
/*
 * Sets the weights from `shares`, if the change is `forced` or worthwhile. The array is indexed by
 * neighbour slot, and is overwritten.
 */
void ant_split_apply(struct ant_engine *engine, struct ant_dest *dest, double *shares,
		     bool single_path, bool forced);
/* Lets the next change of weights happen without the usual pause after the last. */
void ant_split_release(struct ant_dest *dest);
/* How many hops have a weight. */
size_t ant_split_count(const struct ant_dest *dest);
/* The neighbour's share of the sum of the weights. */
double ant_split_share(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
void ant_split_set_route_count(struct ant_engine *engine, size_t count);
void ant_split_set_cost(struct ant_dest *dest, ant_time_t cost);
/* Takes one optional change from the budget, if there is one left. */
bool ant_split_is_affordable(struct ant_engine *engine);

/* traffic.c */
void ant_traffic_sample(struct ant_engine *engine, struct ant_dest *dest, uint32_t flow,
			uint64_t bytes);
void ant_traffic_sample_passage(const struct ant_engine *engine, struct ant_dest *dest,
				const struct ant_passage *passage);
/*
 * The share of the destination's traffic that belongs to the flow of a typical packet. The first
 * function considers all packets, and the second only those that take that hop.
 */
double ant_traffic_concentration(const struct ant_dest *dest);
double ant_traffic_flow_share(const struct ant_dest *dest, const struct ant_neighbor *neighbor);
/* Whether the destination's traffic has lately come from this hop. */
bool ant_hop_is_upstream(const struct ant_engine *engine, const struct ant_hop *hop);
void ant_traffic_update(const struct ant_engine *engine, struct ant_dest *dest, double elapsed);
/* Call this once every destination has been updated, with the sums of their rates. */
void ant_traffic_conclude(struct ant_engine *engine, double rate, double sample_rate);
bool ant_traffic_is_idle(const struct ant_engine *engine, const struct ant_dest *dest);

/* install.c */
/* `neighbor` may be NULL. */
void ant_install_set_backup(struct ant_dest *dest, struct ant_neighbor *neighbor);
void ant_install_set_realtime(struct ant_dest *dest, struct ant_neighbor *neighbor);
void ant_install_answered(struct ant_engine *engine, struct ant_dest *dest, bool success);
/* The caller has lost its next hops and its routes. */
void ant_install_again(struct ant_engine *engine, struct ant_dest *dest);
/* An address at either end of its link has changed. */
void ant_install_renew(struct ant_engine *engine, const struct ant_neighbor *neighbor);
void ant_install_update(struct ant_engine *engine, struct ant_dest *dest);

/* withhold.c */
/* True if the neighbour is not to hear of the destination for now. */
bool ant_withhold(const struct ant_engine *engine, struct ant_dest *dest,
		  const struct ant_neighbor *neighbor);
void ant_withheld_review(struct ant_engine *engine, struct ant_dest *dest);

#endif
