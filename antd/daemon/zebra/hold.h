// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Holds each live flow to a shared prefix on the router that it first went to, so that only new
 * flows follow the weights. nftables marks its packets, a policy rule picks a table by the mark,
 * and that table's one route, which is zebra's like any other, leads to the router.
 */
#ifndef ANTD_DAEMON_ZEBRA_HOLD_H
#define ANTD_DAEMON_ZEBRA_HOLD_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

void antd_hold_start(struct antd_instance *instance);
void antd_hold_stop(struct antd_instance *instance);
/* Brings the kernel up to date with the engine. Cheap while nothing has changed. */
void antd_hold_review(struct antd_instance *instance);
/* The same, from a callback of the engine. */
void antd_hold_review_soon(struct antd_instance *instance);
/* zebra has lost the routes. */
void antd_hold_resend(struct antd_instance *instance);

/* The router id of each slot from 1, as a darr that the caller frees; and the way back. */
uint32_t *antd_hold_save(const struct antd_instance *instance);
void antd_hold_resume(struct antd_instance *instance, const uint32_t *routers);

/* NULL if flows to this shared prefix are held, or else why they are not. */
const char *antd_hold_obstacle(const struct antd_instance *instance, const struct prefix *prefix);
void antd_hold_warn(const struct antd_instance *instance, json_object *warnings);

#endif
