// SPDX-License-Identifier: GPL-2.0-or-later
/* What the engine and its caller exchange. */
#ifndef ANT_BASE_TYPES_H
#define ANT_BASE_TYPES_H

#include <zebra.h>

#include "ipaddr.h"
#include "prefix.h"

#include "antd/engine/base/config.h"
#include "antd/wire/auth.h"
#include "antd/wire/name.h"

/* Microseconds on any clock that never steps back. */
typedef int64_t ant_time_t;
#define ANT_MS ((ant_time_t)1000)
#define ANT_SECOND ((ant_time_t)1000000)
#define ANT_NEVER INT64_MAX

/* MIN may be the C library's, which evaluates an argument twice. */
static inline ant_time_t ant_sooner(ant_time_t a, ant_time_t b)
{
	return MIN(a, b);
}

/* A router id in host order, or a larger number whose top bit is one of those below. */
typedef uint64_t ant_dest_id_t;

#define ANT_SET_BIT (1ULL << 41)    /* routers that originate the same prefix */
#define ANT_SOUGHT_BIT (1ULL << 42) /* those that answer for a prefix that was sought */
#define ANT_IPV6_BIT (1ULL << 43)   /* a router or a set, over links with IPv6 only */

static inline bool ant_dest_is_router(ant_dest_id_t id)
{
	return id <= UINT32_MAX;
}

static inline bool ant_dest_is_sought(ant_dest_id_t id)
{
	return id / ANT_SOUGHT_BIT == 1;
}

static inline bool ant_dest_is_ipv6(ant_dest_id_t id)
{
	return id / ANT_IPV6_BIT == 1;
}

/* Or the IPv6 destination of one. */
static inline bool ant_dest_is_set(ant_dest_id_t id)
{
	return id % ANT_IPV6_BIT / ANT_SET_BIT == 1;
}

/* The router or set behind an IPv6 destination; any other id unchanged. */
static inline ant_dest_id_t ant_dest_base_id(ant_dest_id_t id)
{
	return ant_dest_is_ipv6(id) ? id - ANT_IPV6_BIT : id;
}

#define ANT_MAX_HOPS 16	   /* next hops in one route */
#define ANT_MAX_WEIGHT 254 /* the largest weight of a route, as zebra scales it */

enum ant_family {
	ANT_IPV4,
	ANT_IPV6,
	ANT_FAMILIES
};

#define ant_each_family(name)                                                                      \
	for (enum ant_family(name) = ANT_IPV4; (name) < ANT_FAMILIES; (name)++)

static inline enum ant_family ant_family_of(const struct ipaddr *address)
{
	return IS_IPADDR_V4(address) ? ANT_IPV4 : ANT_IPV6;
}

enum ant_direction {
	ANT_UP,
	ANT_DOWN,
	ANT_DIRECTIONS
};

#define ant_each_direction(name)                                                                   \
	for (enum ant_direction(name) = ANT_UP; (name) < ANT_DIRECTIONS; (name)++)

struct ant_engine;
struct ant_neighbor;

struct ant_link_config {
	/* Packets leave from this address, and the MAC covers it. */
	struct ipaddr source;
	/* What neighbours use as their next hop; all zeros where the link has none. */
	struct in_addr ipv4;
	struct in6_addr ipv6;
	/* Added to the measured delay. */
	uint32_t cost_us;
	/* Carry traffic only where there is no other way. */
	bool draining;
	/* It may join more than two routers, and they need not all hear each other. */
	bool shared;
	/* The caller has a shaper for each neighbour, which control packets pass by. */
	bool shaped;
	uint32_t mtu; /* 0 if unknown */
	/* The kernel is set not to forward what arrives here. */
	bool forwarding_off[ANT_FAMILIES];
};

#define ANT_MAX_TARGETS 10

struct ant_uplink_config {
	/* It leads to a provider. Any other is only read, and the rest does not apply to it. */
	bool provider;
	bool metered;
	bool shaped[ANT_DIRECTIONS]; /* the caller has a shaper there, which pings pass by */
	uint32_t cost_us;
	bool routed[ANT_FAMILIES];  /* it has a carrier and a default route */
	bool general[ANT_FAMILIES]; /* and that route is for every source */
	bool tracked[ANT_FAMILIES]; /* the targets are the operator's, and not the gateway */
	/*
	 * The targets have to answer from the start. Otherwise their silence counts only once they
	 * have answered before.
	 */
	bool must_answer[ANT_FAMILIES];
	size_t target_count;
	struct ipaddr targets[ANT_MAX_TARGETS];
};

/* Running totals of what has arrived on an uplink, and shows that it works. */
struct ant_signs {
	uint64_t segments; /* of TCP */
	uint64_t proofs;   /* boomerangs, and answers to new connections */
};

/* Counters may restart from zero. Bytes are those that the rate limits, link headers included. */
struct ant_link_reading {
	uint64_t rate_bps; /* 0 if unknown */
	uint64_t tx_bytes;
	uint64_t tx_packets;
	uint64_t rx_bytes;
	uint64_t dropped_packets; /* by the transmit queue */
	uint32_t backlog_bytes;
	/* What a shaper queues and drops on purpose, which the two above leave out. */
	uint32_t policed_backlog_bytes;
	uint64_t policed_packets;
	bool rate_is_guess; /* a device's speed, and not the operator's word or a shaper's */
};

/* The way of a sampled packet through this router. */
struct ant_passage {
	uint32_t in, out; /* link ids; `in` is that of no link if it entered the network here */
	uint32_t flow;
	enum ant_family family;
};

/* Data to or from one neighbour, so far. The counts may restart from zero. */
struct ant_counts {
	uint64_t packets, bytes;
	/*
	 * For data that was sent: the most packets that have lately been merged into one. A queue
	 * counts the drop of a merged packet as a single drop.
	 */
	uint32_t most_merged;
	uint32_t backlog_bytes; /* of those that have left a shaper: what still waits in it */
};

/* Seconds of data that a shaper queues. CUBIC needs about half of its round trip to fill a line. */
#define ANT_SHORT_QUEUE 0.03

/* How fast data leaves for one neighbour. */
struct ant_pace {
	double rate;  /* bit/s; 0 if unknown */
	double queue; /* seconds of data that its shaper is to hold; 0 without a shaper */
	/*
	 * Its data is to be booked at that rate (base/booking.h). A shaper then drops by the
	 * bookings alone, for its queue is what makes up for a near line's lead.
	 */
	bool booked;
};

/* Whether the neighbour's data is shaped or booked at all. */
static inline bool ant_pace_applies(const struct ant_pace *pace)
{
	return pace->queue > 0 || pace->booked;
}

/* Running totals, for one family, of what came in on one link and left on one. */
struct ant_forwarded {
	uint64_t packets; /* of data */
	uint64_t boomerangs;
	uint64_t rule_changes; /* of the firewall, as far as they are known */
};

struct ant_next_hop {
	uint32_t link_id;
	uint32_t router_id;
	/* Gateways; all zeros where the link cannot use one. */
	struct in_addr ipv4;
	struct in6_addr ipv6;
	uint8_t weight; /* 1 to ANT_MAX_WEIGHT */
};

enum ant_route_kind {
	ANT_ROUTE_NONE,
	/* Forward over the next hops of `dest`, whose first install has been confirmed. */
	ANT_ROUTE_VIA,
	/* Withdrawn or moving: reject its packets, or they may loop on a covering route. */
	ANT_ROUTE_REJECT,
};

struct ant_route {
	enum ant_route_kind kind;
	/*
	 * The prefix lies within a shorter one. Whenever the kernel has no route for it, as when it
	 * has dropped the route with its last hop, it is to reject the packets. A prefix that this
	 * router originates has a backstop too, with ANT_ROUTE_NONE. Rule C1.
	 */
	bool backstop;
	ant_dest_id_t dest;
	uint32_t metric;
	uint32_t tag;
};

/*
 * A metric of this or more marks a gateway that stands by in reserve. Flows that already use it are
 * still held there.
 */
#define ANT_RESERVE_METRIC (1U << 24)

struct ant_origination {
	uint32_t metric;
	uint32_t tag;
	/* The subnet of a link that runs antd: its several origins get no trail of their own. */
	bool link_subnet;
	/* Within a range of on-demand routes: told only to those who seek it. */
	bool on_demand;
	/* The uplink by which its traffic leaves, or 0. It means nothing to other routers. */
	uint32_t uplink;
};

enum ant_event_kind {
	ANT_EVENT_NEIGHBOR_UP,
	/* The neighbour is valid for the last time during this event. */
	ANT_EVENT_NEIGHBOR_DOWN,
	ANT_EVENT_NEIGHBOR_SUSPECT,
	ANT_EVENT_NEIGHBOR_RECOVERED,
	ANT_EVENT_PACKET_REFUSED,
	ANT_EVENT_LIMIT_REACHED,
	ANT_EVENT_DUPLICATE_ID,
	/* Start-up is over: routes kept from an earlier run and not given again can be removed. */
	ANT_EVENT_SETTLED,
	/* After a router drain began: the neighbours have had their chance to move away. */
	ANT_EVENT_DRAINED,
};

/* The engine does not limit the rate of events; whoever logs them must. */
struct ant_event {
	enum ant_event_kind kind;
	uint32_t link_id;		     /* 0 if none */
	const struct ant_neighbor *neighbor; /* may be NULL */
	const char *reason;		     /* static text, never NULL */
};

/* What a record of the history is chiefly about. */
enum ant_record_kind {
	ANT_RECORD_NEIGHBOR,
	ANT_RECORD_CAPACITY,
	ANT_RECORD_LOSS,
	ANT_RECORD_UPLINK,
	ANT_RECORD_SHAPER,
	ANT_RECORD_TRAFFIC,
	/* These are for the caller's own records. */
	ANT_RECORD_WARNING,
	ANT_RECORD_WARNING_ENDED,
	ANT_RECORD_ROUTER,
};

struct ant_record {
	enum ant_record_kind kind;
	ant_time_t began;
	const char *text;
};

struct ant_packet_out {
	uint32_t link_id;
	/* NULL for discovery: to the link's multicast group, or to each static neighbour. */
	const struct ipaddr *to;
	const uint8_t *data;
	size_t length;
	/* False for ants that must wait in the data queue. */
	bool priority;
	/* So many zeros follow the data. */
	size_t padding;
};

#define ANT_ECHO_BYTES 8 /* beyond the headers */

struct ant_callbacks {
	void (*send)(void *arg, const struct ant_packet_out *packet);
	/* Called for each link at each tick, and for ants: a reading 5 ms old will do. */
	void (*read_link)(void *arg, uint32_t link_id, struct ant_link_reading *reading);
	/*
	 * Replace the next hops of a destination, keeping their order; `count` 0 removes them, and
	 * follows the removal of its prefixes. Answer each call with one ant_engine_installed(),
	 * once the kernel has done it or has refused. The engine makes no second call for that
	 * destination until then, and retries failures itself.
	 */
	void (*install)(void *arg, ant_dest_id_t dest, const struct ant_next_hop *hops,
			size_t count);
	/* Those below may be NULL. */
	void (*route)(void *arg, const struct prefix *prefix, const struct ant_route *route);
	void (*event)(void *arg, const struct ant_event *event);
	/*
	 * Answer with one ant_engine_flushed(), once the kernel has every route given so far. NULL
	 * if routes take effect at once.
	 */
	void (*flush)(void *arg);
	/* Data offered to the link for a neighbour, before any queue. Both are false if unknown. */
	bool (*count_sent)(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			   struct ant_counts *counts);
	/* Data received from it, as of the arrival of that control packet; without one, now. */
	bool (*count_received)(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			       const uint8_t *data, size_t length, struct ant_counts *counts);
	/* Data that has left the neighbour's shaper. */
	bool (*count_shaped)(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			     struct ant_counts *counts);
	/* The neighbour's pace has changed. It ends when the neighbour goes down. */
	void (*pace)(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
		     const struct ant_pace *pace);
	/* Moves the end of the neighbour's bookings, and returns how far off that now is. */
	double (*book)(void *arg, uint32_t link_id, const struct ipaddr *neighbor, double seconds);
	/* Have the neighbour's kernel answer, and then call ant_engine_echoed(). May be NULL. */
	void (*echo)(void *arg, uint32_t link_id, const struct ipaddr *to);
	/*
	 * From the neighbour's next packet on, run the engine whenever `gap` passes without
	 * another. A gap of 0 ends that. False if it cannot be done. May be NULL.
	 */
	bool (*watch)(void *arg, uint32_t link_id, const struct ipaddr *neighbor, ant_time_t gap);
	/* Without these two, no firewall is judged. False if the packets are not counted. */
	bool (*read_forwarded)(void *arg, enum ant_family family, struct ant_forwarded *forwarded);
	/* Hands a packet that is from and to this router to a neighbour, or an uplink's gateway. */
	void (*send_boomerang)(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			       enum ant_family family);
	/* Pings through an uplink, and then calls ant_engine_uplink_answered() with the stamp. */
	void (*ping)(void *arg, uint32_t link_id, const struct ipaddr *to, ant_time_t stamp);
	bool (*read_signs)(void *arg, uint32_t link_id, enum ant_family family,
			   struct ant_signs *signs);
	/* The uplinks in the model may have other states, shares or paces. */
	void (*uplinks_changed)(void *arg);
	/* Tells the operator of something that has happened. See history/internal.h. */
	void (*record)(void *arg, const struct ant_record *record);
	/* For such records. Each name is copied at once, and may be NULL. */
	const char *(*name_link)(void *arg, uint32_t link_id);
	/* Simulation only: routers that told their names would send more than those of another run.
	 */
	const char *(*name_router)(void *arg, uint32_t router_id);
	/* The time, for stamps and counts: a call may take long, as when a reading blocks. */
	ant_time_t (*clock)(void *arg);
};

struct ant_engine_options {
	uint32_t router_id; /* not 0 */
	/* Must differ between runs of a router, and be unguessable where keys are used. */
	uint64_t seed;
	/* Should rise from run to run, as the wall clock's seconds do. Neighbours correct it. */
	uint32_t epoch;
	/* Simulation only: it is certain that no neighbour still routes through this router. */
	bool cold_start;
	/* Simulation only: split over every neighbour, as the papers do. Routes will loop. */
	bool unguarded;
	const struct ant_callbacks *callbacks;
	void *arg;
};

#endif
