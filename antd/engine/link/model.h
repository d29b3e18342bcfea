// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of links, and of the way across one to each neighbour. */
#ifndef ANT_LINK_MODEL_H
#define ANT_LINK_MODEL_H

#include "antd/engine/base/model.h"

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

/* The least of the recent samples. */
struct ant_minimum {
	int64_t current, previous;
	ant_time_t rotated;
};

/* What hellos say of the way to a neighbour. */
struct ant_gauge {
	const struct ant_link *link;
	bool measured;
	double rtt;	      /* smoothed, with queues */
	double delay;	      /* one way, without queues */
	double queue_delay;   /* towards the neighbour, wherever the queue is */
	double loss;	      /* towards the neighbour, apart from congestion here */
	double capacity;      /* the link's rate, or less if less gets through; 0 if unknown */
	double price;	      /* what traffic pays to cross */
	double peer_received; /* the rate at which the neighbour's interface receives */

	struct ant_minimum least_rtt, least_outbound, least_inbound;
	uint32_t outbound_origin, inbound_origin;
	uint32_t peer_stamp;
	ant_time_t peer_stamp_arrived;
	uint32_t reported_number, reported_count, loss_memory;
	double least_wait;   /* of the hellos since the last tick; INFINITY if none */
	double hidden_queue; /* beyond this router's own */
	ant_time_t hidden_queue_since;
	double inferred_capacity;
};

/* NULL if there is none. */
struct ant_link *ant_link_find(const struct ant_engine *engine, uint32_t link_id);

#endif
