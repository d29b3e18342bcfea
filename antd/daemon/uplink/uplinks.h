// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ways out to providers. The engine measures and judges them (engine/uplink/), and this folder
 * connects that to the kernel:
 *
 *   defaults.c -> survey.c -> the engine -> choice.c     the route by several uplinks
 *                 probes.c <->           -> shaping.c    both directions' shapers
 *                                        -> conntrack.c  flows that would hang
 */
#ifndef ANTD_DAEMON_UPLINK_UPLINKS_H
#define ANTD_DAEMON_UPLINK_UPLINKS_H

#include "lib/zclient.h"

#include "antd/daemon/core/instance.h"

void antd_providers_start(struct antd_instance *instance);
/* When the instance stops, call the first before its routes are removed, and the second after. */
void antd_providers_stop(struct antd_instance *instance);
void antd_providers_restore(struct antd_instance *instance);

/* Follows a change of the settings, or of this interface if it is not NULL. */
void antd_providers_review(struct antd_instance *instance, const struct interface *ifp);
/* The engine's callback. */
void antd_providers_changed(void *arg);
/* zebra has answered for the group of a family's uplinks. */
void antd_providers_confirm(struct antd_instance *instance, enum ant_family family, bool installed);
/* Whether antd has set the hash policy, which then needs no advice. */
bool antd_providers_set_hashing(const struct antd_instance *instance, enum ant_family family);

#endif
