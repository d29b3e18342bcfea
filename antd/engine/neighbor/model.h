// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of neighbours. */
#ifndef ANT_NEIGHBOR_MODEL_H
#define ANT_NEIGHBOR_MODEL_H

#include "antd/engine/link/model.h"

/* The least of the recent samples. */
struct ant_minimum {
	int64_t current, previous;
	ant_time_t rotated;
};

/* What hellos say of the way to a neighbour. */
struct ant_gauge {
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

struct ant_unacked {
	uint8_t *data;
	size_t length;
};

/* Updates reach a neighbour once and in order. */
struct ant_channel {
	struct ant_unacked *window; /* darr; the first has number `acked` + 1 */
	uint32_t acked, received;
	size_t sent;		  /* how much of the window has left */
	bool prompt;		  /* something in the window is urgent */
	ant_time_t waiting_since; /* for an acknowledgement */
	ant_time_t retransmit, backoff;
};

struct ant_session {
	uint32_t local, peer;
	/* Offered to a neighbour that seems to start anew; its echo proves that it has. */
	uint32_t standby;
	uint32_t sent_number, highest_number, received_count;
	uint64_t seen; /* bit n: highest_number - n has arrived */
	ant_time_t challenged;
	bool echoed; /* the last challenge echoed a nonce of the peer */
};

struct ant_neighbor {
	struct ant_link *link;
	uint32_t router_id;
	uint32_t slot; /* index in the engine's `neighbors` and in each destination's `hops` */
	struct ipaddr address;
	struct in_addr ipv4;
	struct in6_addr ipv6;

	bool up;      /* two-way; until then it is a mere candidate */
	bool suspect; /* fell silent, or no longer hears this router */
	bool silent;  /* the first of those two */
	bool unheard; /* the second */
	bool small;
	bool draining;	 /* its end of the link is */
	bool damped;	 /* flaps too often */
	bool restarting; /* gracefully */
	bool wants_costs, introduced, introduction_due;
	ant_time_t since, heard, expires, hold_time, suspected, peer_congested;
	double patience; /* the intervals of silence that its congestion would explain */
	ant_time_t patience_set, peer_interval;
	ant_time_t probing_until, last_sent, last_hello, send_by;
	struct ant_bucket haste;
	bool costs_due;
	bool late;     /* with its next packet */
	bool has_news; /* for it: the next packet is not routine */
	uint32_t sent_flags;

	struct ant_session session;
	struct ant_channel channel;
	struct ant_gauge gauge;
	ant_dest_id_t *trail_queue, *prefix_queue; /* darr */
	struct ant_communicator *communicators;	   /* darr */
	struct ant_request *requests;		   /* darr */
	struct ant_dest **cost_queue;		   /* darr */
};

struct ant_flap {
	uint32_t link_id, router_id;
	double penalty;
	bool damped;
	ant_time_t updated;
};

#endif
