// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An uplink is a hop whose far end runs no antd. The way out to a provider is probed with pings,
 * and measured in both directions. Any other that an originated prefix leaves by is only read.
 */
#ifndef ANT_UPLINK_MODEL_H
#define ANT_UPLINK_MODEL_H

#include "antd/engine/link/model.h"

/* From the best to the worst. access.c has the diagram. */
enum ant_uplink_state {
	ANT_UPLINK_UP,
	ANT_UPLINK_LOSSY,
	ANT_UPLINK_RETURNING,
	ANT_UPLINK_SUSPECT,
	ANT_UPLINK_DOWN,
};

/* What is known of one address that is pinged. */
struct ant_target {
	struct ant_minimum least_rtt;
	ant_time_t rtt; /* the last */
	ant_time_t asked, answered;
	ant_time_t missed;  /* when an answer last failed to come */
	ant_time_t holed;   /* the same, though a later one of its burst came */
	uint32_t cut_short; /* bursts in a row of which only the end was missing */
};

/* One ping, or a burst of them to one target. */
struct ant_probe {
	ant_time_t sent;
	uint64_t sent_bytes; /* the interface's count then */
	uint8_t target, count;
	uint8_t answers; /* a bit for each ping */
};

#define ANT_PROBES 64

/* An uplink's service for one family. */
struct ant_access {
	enum ant_uplink_state state;
	const char *reason; /* static text */

	struct ant_probe probes[ANT_PROBES]; /* the latest */
	uint32_t probe_count, settled_count;
	ant_time_t probed;
	ant_time_t heard;    /* the last sign of life; 0 if there never was one */
	ant_time_t asked;    /* the first probe since; 0 if none */
	uint32_t unanswered; /* how many there were */
	struct ant_signs signs;
	ant_time_t signs_read;

	double loss;	  /* of round trips */
	double suspicion; /* the evidence that it is lossy */
	bool dead, lossy;
	ant_time_t failed, well_since, probation;

	/* New flows get this share, and are booked at this rate. */
	double share, rate;
	bool takes_flows, keeps_flows;
	ant_time_t needed; /* when it was last the best that the network had */
};

/*
 * Seconds of data that a shaper queues. One for downloads holds more, since what it drops has
 * crossed the line already, and BBR would send the same again at once.
 */
#define ANT_UPLINK_QUEUE(direction) ((direction) == ANT_UP ? ANT_SHORT_QUEUE : 2 * ANT_SHORT_QUEUE)

/* One direction of an uplink, beyond this router's own queue. */
struct ant_way {
	struct ant_estimator estimator;
	struct ant_shaper shaper;
	double load, steady_load, usual_load; /* over ever longer spans */
	double peak;			      /* of the load, lately */
	double best;			      /* the highest capacity that it has had */
	double capacity;		      /* 0 while it is unknown */
	double utilization;

	/* As of the last sample. */
	ant_time_t counted;
	uint64_t bytes;
	double wait;
	bool blamed; /* for that wait */
};

struct ant_uplink {
	uint32_t id;
	struct ant_uplink_config config;
	struct ant_meter meter;
	struct ant_counts pings; /* sent since the last reading */
	struct ant_target targets[ANT_MAX_TARGETS];
	struct ant_access access[ANT_FAMILIES];

	struct ant_way ways[ANT_DIRECTIONS];
	double rtt, delay;	/* there and back: as it is, and at rest */
	double wait, last_wait; /* smoothed, and of the last answer */

	double price, congestion, headroom;
	double capacity;    /* that new flows share, mostly for downloads; 0 if unknown */
	double utilization; /* of the fuller direction, at this moment */
};

/* What this router's uplinks amount to, for one family's default route. */
struct ant_gateway {
	bool has_uplinks;
	bool withdrawn;	  /* the route is not to be announced */
	uint32_t penalty; /* or else this is to be added to its metric */
	bool detours;	  /* the router's own traffic is to go to another gateway */
	uint32_t calmest; /* the uplink for a new real-time flow, or 0 */
	double price, congestion, headroom;
};

struct ant_uplinks {
	struct ant_uplink *all; /* darr */
	struct ant_gateway gateways[ANT_FAMILIES];
	ant_time_t next_run;
	ant_time_t used; /* when any of them last carried a packet of data */
};

const char *ant_uplink_state_name(enum ant_uplink_state state);
/* The family whose state stands for the uplink's: IPv4, unless it has only IPv6. */
enum ant_family ant_uplink_main_family(const struct ant_uplink *uplink);
/* Of the line, or of the router's own queue if that lets less through. 0 if it is unknown. */
double ant_uplink_capacity(const struct ant_uplink *uplink, enum ant_direction direction,
			   enum ant_source *source);
/* The same, but 0 for a device's speed, which says nothing of the line beyond the modem. */
double ant_uplink_known_capacity(const struct ant_uplink *uplink, enum ant_direction direction);

static inline double ant_uplink_rate(const struct ant_uplink *uplink, enum ant_direction direction)
{
	return direction == ANT_UP ? uplink->meter.sent : uplink->meter.received;
}

/* NULL if there is none. */
struct ant_uplink *ant_uplink_find(const struct ant_engine *engine, uint32_t link_id);

/* Declares `name` and runs it over the uplinks. */
#define ant_each_uplink(engine, name)                                                              \
	for (struct ant_uplink * (name) = (engine)->uplinks->all;                                  \
	     (name) && (name) < (engine)->uplinks->all + darr_len((engine)->uplinks->all);         \
	     (name)++)

#endif
