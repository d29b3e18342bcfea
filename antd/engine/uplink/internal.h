// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANT_UPLINK_INTERNAL_H
#define ANT_UPLINK_INTERNAL_H

#include "antd/engine/link/internal.h"
#include "antd/engine/uplink/model.h"

/* The shortest time between probes, and the longest between runs while an uplink is in service. */
#define ANT_PROBE_GAP (50 * ANT_MS)
#define ANT_IDLE_PROBE_GAP (250 * ANT_MS)
/* A slower direction carries nothing that could queue. */
#define ANT_LOADED_RATE 64e3

/* uplink.c */
void ant_uplinks_init(struct ant_engine *engine);
void ant_uplinks_free(struct ant_engine *engine);
void ant_uplink_set(struct ant_engine *engine, uint32_t link_id,
		    const struct ant_uplink_config *config);
void ant_uplink_remove(struct ant_engine *engine, uint32_t link_id);
/* Each tick, for those that are only read. */
void ant_uplinks_tick(struct ant_engine *engine);
/* Reads, judges and probes the others. */
void ant_uplinks_run(struct ant_engine *engine);
void ant_uplink_hear(struct ant_engine *engine, struct ant_uplink *uplink,
		     const struct ipaddr *from, ant_time_t stamp, ant_time_t arrived);

/* probe.c */
/* Returns when the next is due. */
ant_time_t ant_probe_send(struct ant_engine *engine, struct ant_uplink *uplink,
			  enum ant_family family);
/* Weighs the probes whose answers should have come by now. */
void ant_probes_settle(const struct ant_engine *engine, struct ant_uplink *uplink,
		       enum ant_family family);
/* Returns the probe that has had its first answer with this, or NULL. */
const struct ant_probe *ant_probe_hear(const struct ant_engine *engine, struct ant_uplink *uplink,
				       const struct ipaddr *from, ant_time_t stamp,
				       ant_time_t arrived);
/* How many of the family's targets answer, leaving out those that limit their answers. */
unsigned int ant_targets_answering(const struct ant_engine *engine, const struct ant_uplink *uplink,
				   enum ant_family family);
/* Whether the pings are surely lost on the way, and not by one target. */
bool ant_probes_show_loss(const struct ant_engine *engine, const struct ant_uplink *uplink,
			  enum ant_family family);
/* For how long answers may stay away, although the uplink works. */
ant_time_t ant_probe_patience(const struct ant_engine *engine, const struct ant_uplink *uplink,
			      enum ant_family family);

/* access.c */
void ant_access_judge(struct ant_engine *engine, struct ant_uplink *uplink, enum ant_family family);

/* way.c */
void ant_ways_read(struct ant_engine *engine, struct ant_uplink *uplink);
void ant_ways_sample(struct ant_engine *engine, struct ant_uplink *uplink,
		     const struct ant_probe *probe, double wait);

/* gateway.c */
/* Says which uplinks serve the family. `outbid` is that another router is a better gateway. */
void ant_gateway_review(struct ant_engine *engine, enum ant_family family, bool outbid);

/* share.c */
void ant_uplinks_allot(struct ant_engine *engine, enum ant_family family);

#endif
