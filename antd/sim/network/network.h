// SPDX-License-Identifier: GPL-2.0-or-later
/* The running network: links, forwarding tables, and packets on their way. */
#ifndef ANTD_SIM_NETWORK_NETWORK_H
#define ANTD_SIM_NETWORK_NETWORK_H

#include "antd/engine/base/statistics.h"
#include "antd/sim/input/demand.h"
#include "antd/sim/input/scenario.h"
#include "antd/sim/network/fib.h"
#include "antd/sim/network/shaper.h"
#include "antd/sim/network/tally.h"

#define SIM_HOP_LIMIT 255
#define SIM_ETHERNET_BYTES 14

/* Times are in seconds. Counts are whole numbers, kept as the command line's parser gives them. */
struct sim_settings {
	double seed;
	double duration;
	double traffic_from;
	double measure_from;
	double interval;
	double offered; /* bit/s */
	double packet_size;
	double flows; /* for each pair */
	double buffer;
	double buffer_packets; /* replaces `buffer` unless 0 */
	double install_delay;
	double link_loss;   /* percent */
	double stated_rate; /* Mbit/s; NAN for what the interface has */
	double connections;
	double downloads; /* Mbit/s */
	double videos;
	double video_rate; /* Mbit/s */
	double calls;
	enum sim_bottleneck bottleneck;
	uint32_t outside; /* a node, or SIM_NONE */
	bool no_priority_queue;
	bool per_packet; /* as in the papers */
	bool spraying;	 /* as with `load-sharing per-packet` */
	bool shaping;	 /* as with `ant-routing shape` on every link */
	bool unknown_rates;
	bool authenticate;
};

/* Whether there is traffic besides Poisson packets. All of it needs routes both ways. */
static inline bool sim_has_two_way_traffic(const struct sim_settings *settings)
{
	return settings->connections > 0 || settings->downloads > 0 || settings->videos > 0 ||
	       settings->calls > 0;
}

/* How a packet leaves a node. */
struct sim_way {
	uint32_t arc;
	enum ant_class kind;
	bool refused; /* by the shaper */
};

/* What makes the routes. Any function but `destroy` may be NULL. */
struct sim_routing {
	void (*carrier_changed)(struct sim_routing *routing, uint32_t arc);
	void (*power_changed)(struct sim_routing *routing, uint32_t node);
	void (*scenario_applied)(struct sim_routing *routing);
	void (*receive)(struct sim_routing *routing, uint32_t arc, const struct sim_packet *packet);
	/* May change the way that the forwarding table has given. */
	void (*steer)(struct sim_routing *routing, uint32_t node, const struct sim_packet *packet,
		      struct sim_way *way);
	void (*forwarded)(struct sim_routing *routing, uint32_t arc,
			  const struct sim_packet *packet);
	void (*destroy)(struct sim_routing *routing);
	void (*count)(struct sim_routing *routing, struct ant_statistics *sum);
};

/* What takes the segments and acknowledgements that reach their destination. */
struct sim_transport {
	void (*receive)(void *arg, const struct sim_packet *packet);
	void *arg;
};

/* An arc as it is now. */
struct sim_port {
	struct sim_link link;
	struct sim_shaper *shaper; /* or NULL */
	bool shapes_arrivals;	   /* the shaper is the receiver's, since the outside has none */
	struct sim_network *network;
	uint32_t timer;
	uint32_t far_node;
	uint32_t largest;   /* bytes on the link */
	double loss;	    /* probability */
	double buffer;	    /* seconds; NAN for what the settings say */
	double stated_rate; /* bit/s; NAN for what the interface has */
	struct sim_count sent_offset;
	bool carrier;
	bool unplugged;
	bool silent;
};

enum sim_power {
	SIM_POWER_ON,
	SIM_POWER_OFF,
	SIM_POWER_HUNG, /* off, but the carriers stay */
};

enum sim_forwarding {
	SIM_FORWARDING_ON,
	SIM_FORWARDING_OFF,
	SIM_FORWARDING_FILTERED,
};

struct sim_forwarder {
	enum sim_forwarding state;
	uint64_t packets, boomerangs; /* that came in on a link and were passed on */
};

struct sim_network {
	const struct sim_topology *topology;
	struct sim_settings settings;
	struct sim_clock clock;
	struct sim_fib fib;
	struct ant_random random;
	struct sim_routing *routing;
	struct sim_transport transport;
	FILE *events;			  /* for the routers' histories, or NULL */
	struct sim_port *ports;		  /* by arc */
	enum sim_power *power;		  /* by node */
	struct sim_forwarder *forwarders; /* by node */
	struct sim_packet *spare_packets;
	sim_time measure_from;
	uint64_t packet_hops;
	struct sim_tally measured; /* packets born from `measure_from` on */
	struct sim_tally recent;   /* since the last row of the time series */
	struct sim_tally voice;	   /* as `measured`, for the packets of calls */
};

struct sim_network *sim_network_new(const struct sim_topology *topology,
				    const struct sim_settings *settings);
void sim_network_free(struct sim_network *network);

/* Sends a copy of a packet that is not a control packet. */
void sim_network_send(struct sim_network *network, uint32_t source, const struct sim_packet *model);
/* One with no payload is a boomerang ant, which ends in the far node's kernel. */
void sim_network_send_control(struct sim_network *network, uint32_t arc, const uint8_t *payload,
			      size_t length, size_t padding, bool priority);

/* Sets the rate, and the buffer that goes with it. */
void sim_port_set_rate(struct sim_port *port, double rate);

/* Loses everything that is queued or in flight. */
void sim_port_flush(struct sim_port *port);

/* Call after anything that can change the link's next arrival. */
static inline void sim_port_reschedule(struct sim_port *port)
{
	sim_timer_set(&port->network->clock, port->timer, sim_link_next_arrival(&port->link));
}

#endif
