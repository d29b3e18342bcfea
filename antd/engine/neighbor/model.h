// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of neighbours. */
#ifndef ANT_NEIGHBOR_MODEL_H
#define ANT_NEIGHBOR_MODEL_H

#include "antd/wire/codec.h"
#include "antd/engine/link/model.h"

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
	/*
	 * The nonce for the next session. It is offered to a neighbour that seems to have
	 * restarted, and its echo proves that the neighbour has. Rule S2.
	 */
	uint32_t challenge;
	uint32_t sent_number, highest_number, received_count;
	uint32_t doubted_number; /* the last that was sent while the neighbour was suspect */
	uint64_t seen;		 /* bit n: highest_number - n has arrived */
	ant_time_t challenged;
	bool echoed; /* the last challenge echoed a nonce of the peer */
};

/* Questions to the neighbour's kernel. */
struct ant_echo {
	ant_time_t asked, excused;
	unsigned int tries; /* since the neighbour was last known to be there */
	double spread;	    /* the most that a round trip has lately taken beyond the least */
	uint64_t rx_bytes;  /* the link's, when `counted` */
	ant_time_t counted;
	/* What the caller's watchdog was set to, and when: ANT_NEVER if it refused. */
	ant_time_t watch_gap, watch_set;
};

/* All that has been heard of a neighbour. liveness.c says what follows from it. */
struct ant_evidence {
	ant_time_t packet, beacon, echo, data; /* the last sign of life of each kind, or 0 */
	ant_time_t interval, hold_time; /* the pace that it promised, and the longest silence */
	uint32_t flags;			/* ANT_FLAG_*, of its newest packet */
	double patience; /* the intervals of silence that its congestion would explain */
	ant_time_t patience_set, congested;
	uint64_t data_packets; /* its count at `data_counted`, taken while a hello is overdue */
	ant_time_t data_counted;
};

/* What is known of a neighbour's beacons. */
struct ant_peer_beacon {
	uint32_t id, number, digest;
	uint32_t listed_at; /* the last number whose roster is known to list this router */
	/* The number of its last beacon, according to its hellos. */
	uint32_t announced;
	uint32_t *near; /* darr, sorted */
	bool listed;	/* this router is in its roster */
	bool outdated;
};

enum ant_neighbor_state {
	ANT_NEIGHBOR_CANDIDATE, /* heard, but not yet two-way */
	ANT_NEIGHBOR_TWO_WAY,
	/* Up, but suspect: */
	ANT_NEIGHBOR_UNHEARD, /* it no longer hears this router */
	ANT_NEIGHBOR_SILENT,  /* this router no longer hears it */
};

struct ant_neighbor {
	struct ant_link *link;
	uint32_t router_id;
	uint32_t slot; /* index in the engine's `neighbors` and in each destination's `hops` */
	struct ipaddr address;
	struct in_addr ipv4;
	struct in6_addr ipv6;

	struct ant_evidence heard;
	enum ant_neighbor_state state;
	bool damped;	/* flaps too often */
	bool failed;	/* it is going down without having said so */
	bool restarted; /* it is going down because a new session has begun */
	bool introduced, introduction_due;
	ant_time_t since, suspected;
	ant_time_t probing_until, last_sent, last_hello, send_by;
	ant_time_t relied_on; /* when it was last a next hop for traffic */
	struct ant_bucket haste;
	/* The neighbour is included in the engine's and the link's `probed_count`. */
	bool probed;
	/* The neighbour's next packet is overdue. */
	bool late;
	/* Something urgent waits for the neighbour, so the next packet is not routine. */
	bool has_news;
	uint32_t sent_flags, sent_transit;
	uint32_t transit; /* ANT_TRANSIT_*, for the next packet */
	ant_time_t flags_changed;

	struct ant_session session;
	struct ant_channel channel;
	struct ant_echo echo;
	struct ant_peer_beacon beacon;
	struct ant_gauge gauge;
	struct ant_name hostname;

	/* The parts of the layers above, while it is up. */
	struct ant_neighbor_checks *checks;
	struct ant_neighbor_trails *trails;
	struct ant_neighbor_prefixes *prefixes;
	struct ant_neighbor_colony *colony;
	struct ant_subject *subject; /* NULL without a history */
};

struct ant_flap {
	uint32_t link_id, router_id;
	double penalty;
	bool damped;
	ant_time_t updated;
};

static inline bool ant_neighbor_is_up(const struct ant_neighbor *neighbor)
{
	return neighbor->state != ANT_NEIGHBOR_CANDIDATE;
}

static inline bool ant_neighbor_is_suspect(const struct ant_neighbor *neighbor)
{
	return neighbor->state > ANT_NEIGHBOR_TWO_WAY;
}

static inline bool ant_neighbor_says(const struct ant_neighbor *neighbor, uint32_t any_flag)
{
	return neighbor->heard.flags & any_flag;
}

static inline bool ant_neighbor_is_restarting(const struct ant_neighbor *neighbor)
{
	return ant_neighbor_says(neighbor, ANT_FLAG_RESTARTING);
}

/* A candidate has not been heard in a session, so its time runs from when it was found. */
static inline ant_time_t ant_neighbor_expiry(const struct ant_neighbor *neighbor)
{
	return (neighbor->heard.packet ?: neighbor->since) + neighbor->heard.hold_time;
}

static inline struct ant_neighbor *ant_neighbor_from(const struct ant_engine *engine, size_t slot)
{
	for (; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot] && ant_neighbor_is_up(engine->neighbors[slot]))
			return engine->neighbors[slot];
	return NULL;
}

/* Declares `name` and runs it over the neighbours that are up. Its hop is dest->hops[slot]. */
#define ant_each_neighbor(engine, name)                                                            \
	for (struct ant_neighbor * (name) = ant_neighbor_from(engine, 0); (name);                  \
	     (name) = ant_neighbor_from(engine, (name)->slot + 1))

unsigned int ant_neighbor_count(const struct ant_engine *engine);

#endif
