// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Steering keeps a flow to a prefix with several origins on its neighbour, gives real-time packets
 * their own hop, spreads a flow over several under `load-sharing per-packet`, and hands packets to
 * antd's shapers. The BPF program does that (steer.bpf.h), and the rest of this folder keeps its
 * maps and the shapers in step with the engine.
 */
#ifndef ANTD_DAEMON_STEER_STEER_H
#define ANTD_DAEMON_STEER_STEER_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_steer_start(struct antd_instance *instance);
/* Returns whether flows are being held, and so whether the program should outlive a restart. */
bool antd_steer_stop(struct antd_instance *instance);
/* Follows the settings and the engine. */
void antd_steer_review(struct antd_instance *instance);
/* A neighbour has changed. This and the next two may be called from the engine's callbacks. */
void antd_steer_neighbor(struct antd_instance *instance, const struct ant_neighbor *gone);
/* The engine has given the destination new hops, and relies on the old ones being out of use. */
void antd_steer_install(struct antd_instance *instance, ant_dest_id_t dest);
/* The engine knows the network again, after a start. */
void antd_steer_settled(struct antd_instance *instance);
/*
 * Call this when a route is sent to zebra for this prefix. `known` is the engine's entry, or NULL
 * if the route does not forward. `whole` says that the route has all of its destination's hops.
 */
void antd_steer_route(struct antd_instance *instance, const struct prefix *prefix,
		      const struct ant_prefix *known, bool whole);
/* The same for a route by this router's own uplinks. */
void antd_steer_own_route(struct antd_instance *instance, const struct prefix *prefix);

/* NULL if flows to shared prefixes are held, or else why those keep fixed weights instead. */
const char *antd_steer_obstacle(const struct antd_instance *instance);
void antd_steer_warn(const struct antd_instance *instance, json_object *warnings);

#endif
