// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_ZEBRA_FLUSH_H
#define ANTD_DAEMON_ZEBRA_FLUSH_H

/*
 * Tells the engine when the kernel has the routes that were queued before it asked. zebra keeps
 * their order, so its word on the last is enough.
 */
#include "antd/engine/engine.h"

struct antd_instance;

/* Begins a flush, while `queued` routes are still to be sent. */
void antd_flush_begin(struct antd_instance *instance, size_t queued);
void antd_flush_route_sent(struct antd_instance *instance, const struct prefix *prefix, bool add);
/*
 * The queue has been sorted, so the routes that the flush waits for may be anywhere among the
 * `queued`.
 */
void antd_flush_reordered(struct antd_instance *instance, size_t queued);
void antd_flush_route_answered(struct antd_instance *instance, const struct prefix *prefix);
void antd_flush_start(struct antd_instance *instance);
void antd_flush_stop(struct antd_instance *instance);

#endif
