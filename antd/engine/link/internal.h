// SPDX-License-Identifier: GPL-2.0-or-later
/* Links: their load, delay, loss and price, and the cap on control traffic. */
#ifndef ANT_LINK_INTERNAL_H
#define ANT_LINK_INTERNAL_H

#include "antd/engine/base/internal.h"
#include "antd/engine/link/model.h"

/* link.c */
/* Adds a link or changes one. `readdressed`: what its neighbours were told is no longer right. */
struct ant_link *ant_link_set(struct ant_engine *engine, uint32_t link_id,
			      const struct ant_link_config *config, bool *readdressed);
void ant_link_remove(struct ant_engine *engine, struct ant_link *link);
void ant_link_set_keys(struct ant_link *link, const struct ant_keyring *keys);
/* False if that changes nothing. */
bool ant_link_set_underlay(struct ant_link *link, const ant_dest_id_t *ids, size_t count);
bool ant_link_rides_on(const struct ant_link *link, ant_dest_id_t id);
void ant_link_read(struct ant_engine *engine, struct ant_link *link);
/* Numbers a beacon that is about to leave with a roster of this digest. */
void ant_link_next_beacon(struct ant_engine *engine, struct ant_link *link, uint32_t digest);
void ant_link_count_heard(struct ant_link *link, int change);
void ant_link_count_probed(struct ant_link *link, int change);
void ant_link_add_neighbor(struct ant_link *link);
void ant_link_drop_neighbor(struct ant_engine *engine, struct ant_link *link);
/* Sends a discovery packet, if one is due. */
void ant_link_discover(struct ant_engine *engine, struct ant_link *link);
double ant_link_budget_rate(const struct ant_engine *engine, const struct ant_link *link);
ant_time_t ant_link_affordable_gap(const struct ant_engine *engine, const struct ant_link *link,
				   unsigned int neighbors);
/* Bytes that optional traffic may still use; negative when overdrawn. */
double ant_link_budget(const struct ant_engine *engine, struct ant_link *link);
/* Counts one control packet against the budget. */
void ant_link_charge(const struct ant_engine *engine, struct ant_link *link, size_t bytes);
void ant_link_send(struct ant_engine *engine, struct ant_link *link, const struct ipaddr *to,
		   ant_msg_packet *packet, const struct ant_frame *encoded, bool routine);

/* estimator.c */
void ant_estimator_add(struct ant_engine *engine, struct ant_estimator *estimator,
		       const struct ant_sample *sample);
void ant_estimator_forget_wait(struct ant_estimator *estimator);
/* Takes the rate at which a train arrived. False if that cannot be the capacity. */
bool ant_estimator_add_train(const struct ant_engine *engine, struct ant_estimator *estimator,
			     double rate);
/* Each tick. A capacity is forgotten once the `given` rate, if there is one, would be allowed. */
void ant_estimator_age(const struct ant_engine *engine, struct ant_estimator *estimator,
		       double load, double given, double elapsed);
/* Takes the capacity that a shaper has found, and when that shaper was last mostly used. */
void ant_estimator_set_capacity(const struct ant_engine *engine, struct ant_estimator *estimator,
				double capacity, ant_time_t loaded);
/* The share of data that has lately arrived, overloads included. */
double ant_estimator_delivery(const struct ant_estimator *estimator);
/* Whether it carries clearly less than it has done. */
bool ant_estimator_has_faded(const struct ant_estimator *estimator);

/* delivery.c */
bool ant_delivery_received(const struct ant_engine *engine, const struct ant_gauge *gauge,
			   const struct ipaddr *from, struct ant_counts *counts);
/* Notes the count of data sent, and returns whether that packet should ask for the neighbour's. */
bool ant_delivery_mark(struct ant_engine *engine, struct ant_gauge *gauge, const struct ipaddr *to,
		       uint32_t number);
/* The neighbour's packet of that number has asked. */
void ant_delivery_count(struct ant_engine *engine, struct ant_gauge *gauge,
			const struct ipaddr *from, const uint8_t *data, size_t length,
			uint32_t number, ant_time_t arrived);
/* Whether a neighbour that answers marks, which are `gap` apart, has missed the last. */
bool ant_delivery_is_overdue(const struct ant_engine *engine, const struct ant_gauge *gauge,
			     ant_time_t gap);
/* False if no answer is owed. */
bool ant_delivery_answer(struct ant_gauge *gauge, ant_msg_delivery *message);
void ant_delivery_hear(struct ant_engine *engine, struct ant_gauge *gauge,
		       const struct ipaddr *from, const ant_msg_delivery *message,
		       bool after_outage);
void ant_delivery_tick(struct ant_engine *engine, struct ant_gauge *gauge, const struct ipaddr *to);

/* shaper.c */
void ant_shaper_add(struct ant_engine *engine, struct ant_shaper *shaper,
		    const struct ant_span *span);
void ant_shaper_add_train(struct ant_shaper *shaper, double rate);
/* Keeps the shaper's rate within the link's given rate, if that is not 0. */
void ant_shaper_bound(struct ant_shaper *shaper, double given);

/* pace.c */
void ant_pace_update(const struct ant_engine *engine, struct ant_gauge *gauge,
		     const struct ipaddr *neighbor);
/* Call this at each tick, for each bond that the hop is part of. */
void ant_pace_bond(const struct ant_engine *engine, struct ant_gauge *gauge, double lead);
void ant_pace_mark(const struct ant_engine *engine, struct ant_gauge *gauge,
		   const struct ipaddr *neighbor, struct ant_mark *mark);
/*
 * Corrects the bookings, now that the hello of that mark is known to have queued for `wait`
 * seconds.
 */
void ant_pace_correct(const struct ant_engine *engine, struct ant_gauge *gauge,
		      const struct ipaddr *neighbor, const struct ant_mark *mark, double wait,
		      bool overflows);
/* Whether data is flowing under a shaper or a bond, whose rate depends on frequent hellos. */
static inline bool ant_pace_is_tight(const struct ant_engine *engine, const struct ant_gauge *gauge)
{
	return ant_pace_applies(&gauge->pace) && ant_within(engine, gauge->carried, ANT_SECOND);
}

/* admit.c */
/* Checks and decodes a packet. NULL if it is refused. */
ant_msg_packet *ant_link_admit(struct ant_engine *engine, struct ant_link *link,
			       const struct ipaddr *from, const uint8_t *data, size_t length,
			       struct ant_arena *arena);
/* The packet that was just admitted belongs to no session. */
void ant_link_discount(struct ant_link *link);
void ant_link_refuse(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
		     const char *reason);

/* meter.c */
/* `control` has been sent since the last reading. False if that was too recent. */
bool ant_meter_read(struct ant_engine *engine, struct ant_meter *meter, uint32_t link_id,
		    struct ant_counts control);
/*
 * Adds `bits` over `elapsed` to a mean rate. They came at random, a `unit` or a packet at a time.
 */
void ant_follow_rate(double *rate, double bits, double unit, double elapsed, double memory);
void ant_follow_load(double *load, double bits, double elapsed);
/* The rate that the link may be offered, or 0 if that is unknown. */
double ant_meter_allowed(const struct ant_meter *meter);
/* The rate by the operator's word or a shaper's; 0 if there is none. */
double ant_meter_stated(const struct ant_meter *meter);
struct ant_link_reading ant_meter_peek(const struct ant_engine *engine, uint32_t link_id);
double ant_meter_backlog_bits(const struct ant_engine *engine, const struct ant_link *link);

/* gauge.c */
void ant_minimum_add(struct ant_minimum *minimum, int64_t sample, ant_time_t now, bool may_forget);
int64_t ant_minimum_value(const struct ant_minimum *minimum);
void ant_gauge_reset(struct ant_gauge *gauge, const struct ant_link *link);
/* For a caller that knows better than the counts when data last left for the neighbour. */
void ant_gauge_set_carried(struct ant_gauge *gauge, ant_time_t when);
void ant_gauge_stamp(struct ant_engine *engine, struct ant_gauge *gauge, uint32_t stamp,
		     ant_time_t arrived);
/* What the session knows that bears on a hello's figures. */
struct ant_hello_context {
	uint32_t sent_number;
	bool peer_congested, after_outage;
};
void ant_gauge_hello(struct ant_engine *engine, struct ant_gauge *gauge,
		     const ant_msg_packet *packet, ant_time_t arrived,
		     struct ant_hello_context context);
/* How long a packet queued on its way to the neighbour, from its times on the two clocks. */
double ant_gauge_wait(const struct ant_gauge *gauge, ant_time_t sent, uint32_t arrived);
double ant_gauge_crossing_time(const struct ant_gauge *gauge, uint32_t stamp, ant_time_t arrived);

/* price.c */
/* Each tick: joins all that is known of the way to the neighbour at `address`. */
void ant_gauge_update(struct ant_engine *engine, struct ant_gauge *gauge,
		      const struct ipaddr *address, double elapsed);
bool ant_gauge_is_congested(const struct ant_engine *engine, const struct ant_gauge *gauge);
/* Whether a packet that left now would wait in a queue for longer than so many seconds. */
bool ant_gauge_is_backlogged(const struct ant_engine *engine, const struct ant_gauge *gauge,
			     double seconds);
/* Whether a train could tell anything: the rate is not known, or the hop may have recovered. */
bool ant_gauge_needs_train(const struct ant_engine *engine, const struct ant_gauge *gauge);
bool ant_gauge_has_faded(const struct ant_gauge *gauge);
/* False if that rate cannot be the capacity. */
void ant_gauge_note_train(const struct ant_engine *engine, struct ant_gauge *gauge, double bits);
bool ant_gauge_add_train(const struct ant_engine *engine, struct ant_gauge *gauge, double rate);
double ant_gauge_distance(const struct ant_gauge *gauge);
double ant_gauge_utilization(const struct ant_gauge *gauge);
double ant_gauge_estimate(const struct ant_engine *engine, const struct ant_gauge *gauge);

#endif
