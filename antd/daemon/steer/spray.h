// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the BPF program each destination's bond, and its hop for real-time packets. */
#ifndef ANTD_DAEMON_STEER_SPRAY_H
#define ANTD_DAEMON_STEER_SPRAY_H

#include "antd/daemon/steer/state.h"

/* The program has the destination's newest hops when this returns. */
void antd_spray_install(struct antd_instance *instance, ant_dest_id_t id);
/* Tells the engine where real-time packets have gone. */
void antd_spray_collect(struct antd_instance *instance);
/* Returns whether each new flow to some set of origins is to be placed. */
bool antd_spray_review(struct antd_instance *instance);
void antd_spray_stop(struct antd_instance *instance);

#endif
