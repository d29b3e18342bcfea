// SPDX-License-Identifier: GPL-2.0-or-later
/* Samples the data that leaves on the links, to learn how much goes to each destination. */
#ifndef ANTD_DAEMON_SAMPLER_H
#define ANTD_DAEMON_SAMPLER_H

#include "antd/engine/engine.h"

struct antd_instance;
struct antd_interface;

struct antd_sampler {
	uint32_t ratio; /* one packet in so many, on every link alike */
	double packet_rate;
	ant_time_t collected;
};

void antd_sampler_attach(struct antd_interface *link);
void antd_sampler_detach(struct antd_interface *link);
/* Samples wait in the sockets until the engine's tick, so that traffic never wakes the daemon. */
void antd_sampler_collect(struct antd_instance *instance);

#endif
