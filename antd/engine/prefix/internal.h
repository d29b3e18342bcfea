// SPDX-License-Identifier: GPL-2.0-or-later
/* Prefixes: who originates each, and which destination it follows. */
#ifndef ANT_PREFIX_INTERNAL_H
#define ANT_PREFIX_INTERNAL_H

#include "antd/engine/prefix/model.h"
#include "antd/engine/trail/internal.h"

/* state.c */
void ant_prefixes_init(struct ant_engine *engine);
void ant_prefixes_free(struct ant_engine *engine);
void ant_prefixes_add_dest(struct ant_dest *dest);
bool ant_prefixes_need(const struct ant_engine *engine, const struct ant_dest *dest);
void ant_prefixes_drop_dest(struct ant_engine *engine, struct ant_dest *dest);
void ant_prefixes_add_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_prefixes_drop_neighbor(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* prefix.c */
struct ant_prefix *ant_prefix_get(struct ant_engine *engine, const struct prefix *prefix);
/* Frees the prefix once nothing refers to it. */
void ant_prefix_release(struct ant_engine *engine, struct ant_prefix *prefix);
void ant_prefix_free(struct ant_engine *engine, struct ant_prefix *prefix);
/* The longest prefix around `address`, of at most `length` bits, that passes the test. */
struct ant_prefix *ant_prefix_longest(const struct ant_engine *engine, const struct prefix *address,
				      int length, bool (*test)(const struct ant_prefix *));
void ant_prefix_encode(struct prefix *prefix, ant_msg_claim *message);
struct prefix ant_prefix_decode(const ant_msg_claim *message);
bool ant_prefix_has_inner(const struct ant_engine *engine, struct ant_prefix *prefix);
bool ant_prefix_is_covered(const struct ant_engine *engine, const struct ant_prefix *prefix);

/* route.c */
/* May free the prefix. */
void ant_route_select(struct ant_engine *engine, struct ant_prefix *prefix);
/*
 * Gives the route to the caller, if it has changed. cover.c may add a reject route or a backstop.
 */
void ant_route_set(struct ant_engine *engine, struct ant_prefix *prefix, struct ant_route route);
/* Where the prefix goes without a claim; may be NULL. The caller selects its route. */
void ant_route_set_fallback(struct ant_prefix *prefix, struct ant_dest *fallback);
void ant_routes_review(struct ant_engine *engine, struct ant_dest *dest, bool replay);
void ant_routes_review_all(struct ant_engine *engine);
/* Has its route selected again, unless that is due already. */
void ant_route_review_soon(struct ant_engine *engine, struct ant_prefix *prefix, ant_time_t delay);
/* Of the reachable origins with the lowest metric, the claim of the lowest id; or NULL. */
struct ant_claim *ant_route_first_origin(const struct ant_prefix *prefix);
/* After resuming: replaces or removes each route that the last run left, reject routes first. */
void ant_routes_settle(struct ant_engine *engine);
void ant_routes_tick(struct ant_engine *engine);
void ant_route_tick_set(struct ant_engine *engine, struct ant_dest *dest);

/* cover.c */
/*
 * Marks the prefix as drawn: neighbours may route it through this router, until they have heeded
 * what it has said so far.
 */
void ant_cover_draw(struct ant_engine *engine, struct ant_prefix *prefix);
/*
 * Call this while the prefix's route is being selected. `routed` means that it ends at this router
 * or has a route by some claim.
 */
void ant_cover_note_offer(struct ant_engine *engine, struct ant_prefix *prefix, bool routed);
/*
 * The claim has replaced one that a neighbour may still go by. If the prefix is not drawn, such a
 * neighbour must have this one before it hears how far this router has followed the log.
 */
void ant_cover_note_revision(const struct ant_claim *claim);
/*
 * Whether a resuming router must put off installing this prefix, because it would cover routes of
 * the last run that have no backstop.
 */
bool ant_cover_must_wait(const struct ant_engine *engine, struct ant_prefix *prefix);
/* The route with its backstop, or the reject route that takes the place of none. */
struct ant_route ant_cover_guard(const struct ant_engine *engine, const struct ant_prefix *prefix,
				 struct ant_route route);
/* Rejects each drawn prefix that has no route, of this run or the last. */
void ant_covers_review(struct ant_engine *engine);
void ant_covers_tick(struct ant_engine *engine);

/* assign.c */
bool ant_turn_before(struct ant_turn a, struct ant_turn b);
struct ant_turn ant_claim_turn(const struct ant_claim *claim);
/* The claim that has the prefix's latest assignment, or NULL. */
const struct ant_claim *ant_assignment_latest(const struct ant_prefix *prefix);
/* This router is the prefix's first origin: it will assign it anew, if need be. */
void ant_assign_later(struct ant_engine *engine, struct ant_prefix *prefix);
void ant_assign_due(struct ant_engine *engine);

/* follow.c */
/* Ends the prefix's wait for a destination. Call ant_follow() or ant_follow_nothing() next. */
void ant_follow_stop(struct ant_engine *engine, struct ant_prefix *prefix);
/* The destination that the prefix may be routed to now, or 0. */
ant_dest_id_t ant_follow(struct ant_engine *engine, struct ant_prefix *prefix,
			 const struct ant_claim *first);
/* This router has assigned the prefix in that turn, perhaps in its last run. */
void ant_follow_recall(struct ant_prefix *prefix, struct ant_turn turn);
/* The prefix is routed by no assignment. */
void ant_follow_nothing(struct ant_engine *engine, struct ant_prefix *prefix, bool served);

/* progress.c */
bool ant_place_before(struct ant_place a, struct ant_place b);
/* The destination that the claim assigns to; NULL at the limit. */
struct ant_dest *ant_progress_track(struct ant_engine *engine, const struct ant_claim *claim);
/* Whether every hop has followed the claim's assignment. If so, new hops must have too. */
bool ant_progress_admits(const struct ant_engine *engine, struct ant_dest *dest,
			 const struct ant_claim *claim);
/* Before and after each change of the prefix's route or epoch, with -1 and +1. */
void ant_progress_count(const struct ant_engine *engine, const struct ant_prefix *prefix,
			int change);
/* The kernel has the routes of the last run, by assignments from this epoch on. */
void ant_progress_resume(struct ant_dest *dest, uint64_t oldest_epoch);
void ant_progress_judge_hops(const struct ant_engine *engine, struct ant_dest *dest);
/*
 * Call this after the destination's trail has been updated. It moves the prefixes that waited for
 * its hops, and tells the neighbours.
 */
void ant_progress_update(struct ant_engine *engine, struct ant_dest *dest);
void ant_progress_log_grew(struct ant_engine *engine, struct ant_dest *origin);
void ant_progress_flush(struct ant_engine *engine);
void ant_progress_flushed(struct ant_engine *engine);
/*
 * Sends the reports of progress that were held back, once the neighbour has been sent the
 * withdrawals in that log.
 */
void ant_progress_reveal(struct ant_engine *engine, struct ant_dest *origin,
			 struct ant_neighbor *neighbor);
void ant_progress_mark_advert(const struct ant_engine *engine, struct ant_dest *dest,
			      const struct ant_neighbor *neighbor, ant_msg_advert *message);
void ant_progress_receive(const struct ant_engine *engine, struct ant_dest *dest,
			  const struct ant_neighbor *neighbor, const ant_msg_advert *message);

/* order.c */
bool ant_order_covers(const struct ant_engine *engine, const struct ant_prefix *prefix);
void ant_order_hear_clock(struct ant_engine *engine, uint32_t clock);
/*
 * Whether this router knows enough to assign prefixes, and so to replace the log of its last run.
 */
bool ant_prefixes_may_speak(const struct ant_engine *engine);
void ant_order_resume(struct ant_engine *engine, struct ant_dest *dest, struct ant_place followed);
/* Returns a darr, which points into the table. */
ant_msg_claim *ant_order_keep_turns(const struct ant_engine *engine);
void ant_order_recall_turn(struct ant_engine *engine, const ant_msg_claim *kept);
void ant_order_release_turns(struct ant_engine *engine);
void ant_order_catch_up(struct ant_engine *engine);

/* renewal.c */
/* Its trail is being renewed: a log whose epoch is nearly spent goes too. */
void ant_prefixes_renew_log(struct ant_engine *engine, struct ant_dest *origin);
void ant_prefixes_renew_turns(struct ant_engine *engine);
/* For a new destination, in case the turns are being renewed. */
void ant_prefixes_join_renewal(struct ant_engine *engine, struct ant_dest *dest);
void ant_prefixes_hear_renewal(struct ant_engine *engine, struct ant_dest *dest,
			       const struct ant_neighbor *neighbor);
/*
 * Takes turns that are being renewed out of the stretch. False if its epoch is being renewed.
 * `origin` may be NULL.
 */
bool ant_prefixes_renewal_admits(struct ant_engine *engine, struct ant_dest *origin,
				 ant_msg_prefix_log *message);

/* ipv6.c */
void ant_ipv6_tick(struct ant_engine *engine);
/* The destination that a prefix follows to `original`: the IPv6 one, or that itself. */
ant_dest_id_t ant_ipv6_choose(const struct ant_engine *engine, const struct prefix *prefix,
			      ant_dest_id_t original);

/* log.c */
struct ant_claim *ant_claim_find(const struct ant_engine *engine, const struct ant_dest *origin,
				 const struct prefix *prefix);
/* `origination` is NULL for a withdrawal, and `assignment` to keep that which there is. */
void ant_claim_record(struct ant_engine *engine, struct ant_dest *origin,
		      const struct prefix *prefix, const struct ant_origination *origination,
		      const struct ant_assignment *assignment, uint32_t version);
/* Puts the assignment into one of this router's own claims. */
void ant_claim_assign(struct ant_engine *engine, struct ant_claim *claim,
		      const struct ant_assignment *assignment);
void ant_claim_remove(struct ant_engine *engine, struct ant_claim *claim);
/* Claims are missing, and have been replaced by that version at the latest. */
void ant_log_note_gap(struct ant_prefix_log *log, uint32_t until);
bool ant_log_is_complete(const struct ant_prefix_log *log);
void ant_log_begin_epoch(struct ant_dest *origin, uint64_t epoch);
void ant_log_remove_through(struct ant_engine *engine, struct ant_dest *origin, uint64_t position);
/* Forgets another router's log, so that any epoch is accepted next. */
void ant_log_forget(struct ant_engine *engine, struct ant_dest *origin);

/* originate.c */
void ant_originate_begin(struct ant_engine *engine);
/* The host name has changed. */
void ant_originate_name(struct ant_engine *engine);
/* `origination` is NULL for a withdrawal. */
void ant_originate(struct ant_engine *engine, const struct prefix *prefix,
		   const struct ant_origination *origination);
/* Makes the assignments that are due, and sends its log if that had to wait. */
void ant_originate_conclude(struct ant_engine *engine);
void ant_originate_tick(struct ant_engine *engine);
void ant_originate_again(struct ant_engine *engine);
/* Issues this router's claims again, under an epoch as low as a new run would have. */
void ant_originate_from_start(struct ant_engine *engine);
void ant_originate_check_rival(struct ant_engine *engine, uint64_t epoch, uint32_t version);
/* Whether this router announces a subnet of hosts, from which flows may come. */
bool ant_originates_subnet(const struct ant_engine *engine);

/* flood.c */
/* A session has begun: every log is sent anew. */
void ant_flood_restart(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_flood_spread(struct ant_engine *engine, struct ant_dest *origin);
bool ant_flood_push(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_flood_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       ant_msg_prefix_log *message);
void ant_flood_ask_resend(struct ant_engine *engine, struct ant_dest *origin);
void ant_flood_mark_advert(struct ant_dest *origin, const struct ant_neighbor *neighbor,
			   ant_msg_advert *message);
void ant_flood_tick(struct ant_engine *engine, struct ant_dest *origin);

#endif
