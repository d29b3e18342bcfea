// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A few engines on unreliable wires, each with a slow kernel, in virtual time. It carries no data:
 * tests look at the kernels. Any change that closes a cycle, for a destination or for a prefix
 * along its longest matches, is counted in `loops`.
 */
#ifndef ANT_TESTBED_H
#define ANT_TESTBED_H

#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "antd/engine/model.h"

#define BED_ROUTERS 16
#define BED_CROWD 64 /* the most on a switch */
#define BED_WIRES 48
#define BED_RATE 10e6
#define BED_RANGE_BITS 8 /* of the range of on-demand routes */
#define BED_MTU 1500
#define BED_PACKET_BYTES 1000 /* of data */

struct bed_group {
	ant_dest_id_t dest;
	size_t count;
	struct ant_next_hop hops[ANT_MAX_HOPS];
	bool stale; /* left by the run before */
};

struct bed_route {
	struct prefix prefix;
	struct ant_route route;
	bool stale;
};

struct bed_watch {
	uint32_t link_id;
	struct ipaddr neighbor;
	ant_time_t gap, timeouts;
};

struct bed_event;

struct bed_router {
	struct testbed *bed;
	int index;
	struct ant_engine *engine; /* NULL while it is stopped */
	struct ant_config config;
	ant_time_t clock_offset;
	uint32_t run, epoch, router_id;
	struct bed_group *groups; /* darr: the kernel */
	struct bed_route *routes; /* darr: the kernel */
	struct prefix *own;	  /* darr: what it originates */
	ant_time_t routes_done;	  /* when the kernel will have all that it was given */
	uint8_t *kept_state;
	size_t kept_length;
	ant_time_t grace;      /* of a restart that it has announced */
	ant_time_t absence;    /* how long it will then be away; 0 for until it is started */
	ant_time_t returns_at; /* 0 if it is not to start by itself */
	struct ant_keyring *keys;
	unsigned int events[ANT_EVENT_DRAINED + 1];
	unsigned int route_changes;
	struct bed_event **unread; /* darr: routine packets, kept back as the daemon does */
	struct bed_watch *watches; /* darr */
	unsigned int wakes;	   /* by a packet or a deadline */
	ant_time_t paused_until;   /* its engine stands still, and its kernel does not */
	/*
	 * Its next reading of a link blocks for this long, and every engine stands still meanwhile.
	 */
	ant_time_t blocked_for;
	/* Like the daemon, it cannot tell whether its first start really is the first. */
	bool unsure;
	bool on_demand;	     /* its prefixes are told only to those who seek them */
	double data_arrived; /* as of the packet that is being read */
	uint32_t mtu;	     /* of all its links */
	bool forwarding_off[ANT_FAMILIES];
	bool stops_boomerangs[ANT_FAMILIES];
	struct ant_forwarded forwarded[ANT_FAMILIES]; /* tests add the packets of data */
	uint64_t deaf_to, deaf_to_multicast;	      /* a bit for each sender */
	uint64_t bytes_sent, bytes_received;
};

/* Its link id at both ends is its index plus one. Arrays are by the end that sends. */
struct bed_wire {
	int ends[2];
	ant_time_t delay;
	bool shared; /* a switch for all routers, on which each is end 0 */
	bool carrier, draining, ipv4_only;
	double loss[2], load[2];
	ant_time_t counted[2];
	uint32_t backlog[2], dropped[2];
	uint64_t control_bytes[2];
	double other_packets[2]; /* control packets, and the small ones below */
	/*
	 * A bottleneck and a loss beyond the router, which only data meets. The bottleneck is the
	 * share of BED_RATE that passes, with 0 for all of it.
	 */
	double hidden_limit[2], data_loss[2];
	/*
	 * A line beyond the router, which spaces padded packets once its burst of bytes is spent.
	 */
	double line_rate[2], line_burst[2];
	ant_time_t line_free[2];
	bool rate_unknown;
	double data_sent[2], data_passed[2]; /* packets */
	/* Small packets a second, which show only in the link's own counter of packets. */
	double small_packets[2];
	bool counts_data;
	bool counts_all; /* the link's counter of packets has the `other_packets` too */
	/* The largest IP packet that crosses, or 0 for no limit. */
	uint32_t largest[2];
};

struct testbed {
	ant_time_t now;
	struct ant_random random;
	int router_count, wire_count;
	struct bed_router routers[BED_CROWD];
	struct bed_wire wires[BED_WIRES];
	struct bed_event **events; /* darr: a heap */
	uint64_t event_serial;
	/* Engines are woken as seldom as the daemon's is, by using watchdogs and early ticks. */
	bool thrifty;

	/* Faults, all off at first. */
	bool drops_echoes;
	double loss, duplication, install_failure;
	ant_time_t jitter, install_delay;
	bool covers; /* random faults originate covering prefixes too */
	/* Changes of routes take as long as installs of next hops do. */
	bool slow_routes;
	/* Sees each packet that is sent. */
	void (*tap)(struct testbed *bed, int from, const struct ant_packet_out *packet);
	/* Loses the packets for which it returns true. */
	bool (*drops)(struct testbed *bed, int from, const struct ant_packet_out *packet);

	struct prefix *prefixes;	  /* darr: all that any kernel has had */
	unsigned int loops, prefix_loops; /* all, and those of prefixes */
};

/* With ANTD_BED_TRACE set, prints a line about a router, so that a failing run can be followed. */
void bed_trace(const struct bed_router *router, const char *format, ...) PRINTFRR(2, 3);

static inline bool bed_joins(const struct bed_wire *wire, int a, int b)
{
	return a != b && (wire->shared || (wire->ends[0] == a && wire->ends[1] == b) ||
			  (wire->ends[0] == b && wire->ends[1] == a));
}

/* testbed.c. Router `i` has id `i` + 1, and originates bed_prefix(i). None is started yet. */
struct testbed *bed_new(int routers, uint64_t seed);
void bed_free(struct testbed *bed);
int bed_connect(struct testbed *bed, int a, int b, ant_time_t delay);
/* Pairs of digits, such as "01 12 20", joined by wires of a millisecond; all started. */
struct testbed *bed_from_pairs(const char *pairs);
/* All on one switch, which is wire 0. None is started yet. */
struct testbed *bed_on_switch(int routers);
void bed_set_carrier(struct testbed *bed, int wire, bool carrier);
void bed_set_draining(struct testbed *bed, int wire, bool draining);
void bed_start(struct testbed *bed, int index);
void bed_start_all(struct testbed *bed);
void bed_crash(struct testbed *bed, int index);
/* Announces a graceful restart, and goes on. The router leaves once it may, as the daemon does. */
void bed_announce(struct testbed *bed, int index, ant_time_t grace, ant_time_t absence);
void bed_leave_if_ready(struct bed_router *router);
/* Runs until the router has left. With no grace, a plain stop. */
void bed_suspend(struct testbed *bed, int index, ant_time_t grace);
void bed_configure(struct testbed *bed, int index);
/* Tells a router of its `mtu` and `forwarding_off`. */
void bed_relink(struct testbed *bed, int index);
void bed_set_param(struct ant_config *config, const char *name, double value);
void bed_originate(struct testbed *bed, int index, struct prefix prefix, uint32_t metric);
void bed_withdraw(struct testbed *bed, int index, struct prefix prefix);
/* Seeks the first address of a prefix, within BED_RANGE_BITS. */
bool bed_seek(struct testbed *bed, int index, struct prefix prefix);
/* Samples of a quarter of a second's traffic, in many flows, from one router to another. */
void bed_sample(struct testbed *bed, int from, int to, double rate);
struct prefix bed_prefix(unsigned int number);
struct prefix bed_prefix6(unsigned int number);
struct ipaddr bed_address(int router);
ant_time_t bed_clock(const struct testbed *bed, int router);
double bed_random(struct testbed *bed);
int bed_random_below(struct testbed *bed, int limit);

/* events.c */
extern const struct ant_callbacks bed_callbacks;
void bed_run(struct testbed *bed, ant_time_t duration);
void bed_drop_unread(struct bed_router *router);
void bed_drop_events(struct testbed *bed);

/* data.c */
/* Brings the counts of one direction up to now. */
void bed_carry(struct testbed *bed, struct bed_wire *wire, int end);
void bed_read_link(void *arg, uint32_t link_id, struct ant_link_reading *reading);
bool bed_count_sent(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
		    struct ant_counts *counts);
bool bed_count_received(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			const uint8_t *data, size_t length, struct ant_counts *counts);

/* kernel.c */
void bed_kernel_install(struct bed_router *router, const struct bed_group *group);
void bed_kernel_route(struct bed_router *router, const struct prefix *prefix,
		      const struct ant_route *route);
/* Looks for loops of each prefix that lies within `changed`, or of all if that is NULL. */
void bed_kernel_check(struct bed_router *router, const struct prefix *changed);
void bed_kernel_sweep(struct bed_router *router);
const struct bed_route *bed_route(const struct testbed *bed, int index, struct prefix prefix);
/* The share of a router's traffic for another that leaves on a wire. */
double bed_share(const struct testbed *bed, int router, ant_dest_id_t dest, int wire);
bool bed_is_originated(const struct testbed *bed, struct prefix prefix);
/* Whether every branch of the routes from the router leads over working wires to an origin. */
bool bed_delivers(const struct testbed *bed, int router, struct prefix prefix);
/*
 * Whether that holds from every running router, for each prefix that has an origin in the router's
 * part of the network.
 */
bool bed_converged(const struct testbed *bed);

/* Polls in virtual time, and fails the test if the condition has not held by the limit. */
#define bed_await(bed, limit, condition)                                                           \
	do {                                                                                       \
		ant_time_t give_up = (bed)->now + (limit);                                         \
		while (!(condition) && (bed)->now < give_up)                                       \
			bed_run(bed, ANT_MS);                                                      \
		assert_true(condition);                                                            \
	} while (0)

/* Fails the test unless the condition holds throughout. */
#define bed_maintain(bed, duration, condition)                                                     \
	for (ant_time_t until = (bed)->now + (duration); (bed)->now < until; bed_run(bed, ANT_MS)) \
	assert_true(condition)

/* watchdog.c */
bool bed_watch(void *arg, uint32_t link_id, const struct ipaddr *neighbor, ant_time_t gap);
void bed_feed_watchdog(struct bed_router *router, int wire, int from);
ant_time_t bed_next_timeout(const struct bed_router *router);
void bed_take_timeouts(struct bed_router *router);

#endif
