// SPDX-License-Identifier: GPL-2.0-or-later
/* What the daemon's BPF program does to a packet: it picks its hop, books it and classes it. */
#ifndef ANTD_SIM_ROUTING_STEER_H
#define ANTD_SIM_ROUTING_STEER_H

#include "antd/engine/engine.h"

#include "antd/sim/network/network.h"

struct sim_booking {
	ant_ns_t booked_until;
	struct ant_pace pace;
};

struct sim_steering {
	struct sim_network *network;
	uint32_t node;
	struct sim_booking *lines; /* by port */
	/*
	 * Each flow's bookings, by its hash, which show whether it is thin. NULL if no line needs
	 * that.
	 */
	ant_ns_t *flows;
	ant_ns_t *paths; /* those of paths that are narrower than their first link */
};

void sim_steering_init(struct sim_steering *steering, struct sim_network *network, uint32_t node);
void sim_steering_fini(struct sim_steering *steering);

/* These two are the engine's callbacks. */
void sim_steering_pace(struct sim_steering *steering, uint32_t port, const struct ant_pace *pace);
double sim_steering_book(struct sim_steering *steering, uint32_t port, double seconds);

/* `way` has the kernel's choice. `dest` may be NULL. */
void sim_steer(struct sim_steering *steering, const struct ant_engine *engine,
	       const struct ant_dest *dest, const struct sim_packet *packet, struct sim_way *way);

#endif
