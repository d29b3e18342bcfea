// SPDX-License-Identifier: GPL-2.0-or-later
/* Neighbours: sessions, liveness and reliable updates. */
#ifndef ANT_NEIGHBOR_INTERNAL_H
#define ANT_NEIGHBOR_INTERNAL_H

#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/model.h"

/* beacon.c */
ant_time_t ant_beacon_deadline(const struct ant_engine *engine, const struct ant_link *link);
/* Sends one, if it is nearly due. */
void ant_beacon_send(struct ant_engine *engine, struct ant_link *link);
/* False if it belongs to no session, and so is a discovery packet like any other. */
bool ant_beacon_receive(struct ant_engine *engine, const struct ant_link *link,
			const ant_msg_packet *packet, ant_time_t arrived);
void ant_beacon_learn(struct ant_neighbor *neighbor, const ant_msg_hello *hello);
void ant_beacon_check(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_beacon_forget(struct ant_neighbor *neighbor);
/* Whether `neighbor` reaches `other` well by itself, or is likely to in a moment. */
bool ant_neighbor_is_near(const struct ant_neighbor *neighbor, const struct ant_neighbor *other);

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
bool ant_neighbor_carries_ipv6(const struct ant_neighbor *neighbor);
/* The link's configuration has been set. */
void ant_neighbors_relink(struct ant_engine *engine, const struct ant_link *link, bool readdressed);
/* Removes a neighbour that has failed, and adds the penalty to its flap damping. */
void ant_neighbor_fail(struct ant_engine *engine, struct ant_neighbor *neighbor, double penalty,
		       const char *reason);
void ant_neighbor_notify(struct ant_engine *engine, enum ant_event_kind kind,
			 const struct ant_neighbor *neighbor, const char *reason);
/* Raises no event. */
void ant_neighbors_free(struct ant_engine *engine);
void ant_neighbors_reintroduce(struct ant_engine *engine);
void ant_neighbors_reset(struct ant_engine *engine, const char *reason);
void ant_neighbor_introduce(struct ant_engine *engine, struct ant_neighbor *neighbor,
			    const ant_msg_introduction *introduction);

/* echo.c */
void ant_echo_tick(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_echo_watch(struct ant_engine *engine, struct ant_neighbor *neighbor, ant_time_t gap);
void ant_echo_answered(struct ant_neighbor *neighbor, ant_time_t sent, ant_time_t arrived);
ant_time_t ant_echo_deadline(const struct ant_engine *engine, const struct ant_neighbor *neighbor);
/* False if the neighbour's kernel has fallen silent too. */
bool ant_echo_check(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* liveness.c */
ant_time_t ant_liveness_promise(const struct ant_engine *engine,
				const struct ant_neighbor *neighbor);
/*
 * Whether this router's beacons are enough for the neighbour, so that it needs no packets of its
 * own.
 */
bool ant_liveness_is_by_beacon(const struct ant_engine *engine,
			       const struct ant_neighbor *neighbor);
void ant_liveness_beacon(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const ant_msg_packet *packet, ant_time_t arrived);
void ant_liveness_fill(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		       ant_msg_packet *packet);
/* Takes the times, hello and flags of a packet. One that was overtaken is not the `newest`. */
void ant_liveness_heard(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const ant_msg_packet *packet, ant_time_t arrived, bool newest);
/* Notes that the neighbour is a next hop for traffic, so its failure must be found soon. */
void ant_liveness_rely(const struct ant_engine *engine, struct ant_neighbor *neighbor);
/* The neighbour is no longer up. */
void ant_liveness_forget(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_liveness_tick(struct ant_engine *engine, struct ant_neighbor *neighbor);
/* May remove the neighbour. */
void ant_liveness_check(struct ant_engine *engine, struct ant_neighbor *neighbor);
ant_time_t ant_liveness_deadline(const struct ant_engine *engine,
				 const struct ant_neighbor *neighbor);

/* session.c */
uint32_t ant_session_flags(const struct ant_engine *engine, const struct ant_link *link);
bool ant_session_matches(const struct ant_neighbor *neighbor, const ant_msg_packet *packet);
/* The neighbour, if the packet is a fresh one of a two-way session. */
struct ant_neighbor *ant_session_admit(struct ant_engine *engine, struct ant_link *link,
				       const struct ipaddr *from, const ant_msg_packet *packet,
				       ant_time_t arrived);

/* channel.c */
void ant_channel_reset(struct ant_channel *channel);
void ant_channel_push(struct ant_channel *channel, ant_msg_update *update, bool urgent);
bool ant_channel_take(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      ant_msg_packet *packet, struct ant_frame *encoded);
/* `waiting`: more updates wait for a place in the window. */
void ant_channel_acked(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t ack,
		       bool waiting);
/* Whether this update is the next in order, and so is to be applied. */
bool ant_channel_accept(struct ant_channel *channel, uint32_t number);
/* An update for the neighbour has been queued. */
void ant_channel_expect(struct ant_engine *engine, struct ant_neighbor *neighbor, bool urgent);
void ant_channel_check(struct ant_engine *engine, struct ant_neighbor *neighbor);

/* send.c */
void ant_send_soon(struct ant_engine *engine, struct ant_neighbor *neighbor, bool urgent);
void ant_send_if_nearly_due(struct ant_engine *engine, struct ant_neighbor *neighbor);
/* `patient`: an ant in the packet is in no hurry. */
void ant_send(struct ant_engine *engine, struct ant_neighbor *neighbor, ant_msg_packet *packet,
	      const struct ant_frame *encoded, bool patient);
/*
 * Sends a packet without a number. Its loss or delay then says nothing of the neighbour's liveness,
 * and its contents need their own guard against replay.
 */
void ant_send_unnumbered(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 ant_msg_packet *packet);
/* Sets or clears a bit for the next packet. True if that was a change. */
bool ant_send_transit(struct ant_neighbor *neighbor, uint32_t bit, bool set);
/* Has a hello leave for every neighbour at once. */
void ant_send_hellos(struct ant_engine *engine);
void ant_send_farewell(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t flag,
		       ant_time_t hold_time);
/* These bracket the packets that leave at a neighbour's `send_by`. */
void ant_send_begin(struct ant_engine *engine, struct ant_neighbor *neighbor);
void ant_send_end(struct ant_engine *engine, struct ant_neighbor *neighbor);

#endif
