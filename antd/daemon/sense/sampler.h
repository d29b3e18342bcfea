// SPDX-License-Identifier: GPL-2.0-or-later
/* Samples the data that leaves on the links, to learn how much goes to each destination. */
#ifndef ANTD_DAEMON_SENSE_SAMPLER_H
#define ANTD_DAEMON_SENSE_SAMPLER_H

#include "antd/daemon/core/interface.h"
#include "antd/daemon/sense/largest.h"

void antd_sampler_start(struct antd_instance *instance);
void antd_sampler_stop(struct antd_instance *instance);
void antd_sampler_attach(struct antd_interface *link);
void antd_sampler_detach(struct antd_interface *link);

/* Samples wait in the kernel until the engine's tick, so that traffic never wakes the daemon. */
void antd_sampler_collect(struct antd_instance *instance);
const struct antd_largest *antd_sampler_largest(const struct antd_instance *instance);

#endif
