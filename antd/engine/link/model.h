// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of links. */
#ifndef ANT_LINK_MODEL_H
#define ANT_LINK_MODEL_H

#include "antd/engine/engine.h"

/* A token bucket. Essential traffic may overdraw it. */
struct ant_bucket {
	double tokens;
	ant_time_t filled;
};

/* What a link's readings say. */
struct ant_meter {
	struct ant_link_reading last;
	ant_time_t read;
	double rate;	       /* as given; 0 if unknown */
	double sent;	       /* lately */
	double received;       /* lately */
	double load;	       /* offered: what was sent, dropped or added to the queue */
	double queue_delay;    /* smoothed */
	double excess;	       /* the share of the last reading's load that did not get out */
	ant_time_t congested;  /* when the queue last dropped or stood long */
	ant_time_t backlogged; /* since when every reading has found a queue */
	ant_time_t carried;    /* when data last left */
};

struct ant_link {
	uint32_t id;
	struct ant_link_config config;
	struct ant_keyring *keys; /* NULL without authentication */
	struct ant_meter meter;
	struct ant_bucket budget, arrivals;
	ant_time_t next_discovery, discovery_gap;
	uint32_t neighbor_count;
	uint64_t control_bytes, control_bytes_read;
	/* Why the last packet was refused here, and when. */
	const char *refusal;
	ant_time_t refused;
};

#endif
