// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/zebra/flush.h"
#include "antd/daemon/zebra/queue.h"

#define MIN_COMPACTION 65536

static int compare_queued(const void *a, const void *b)
{
	const struct prefix_ipv6 *first = a, *second = b;

	/* The longer goes first, so that the reject routes within a covering route precede it. */
	return numcmp(second->prefixlen, first->prefixlen) ?: prefix_cmp(first, second);
}

/* Prefixes that flap faster than zebra reads must not make the queue grow for ever. */
static void compact(struct antd_routes *routes)
{
	struct prefix_ipv6 *queue = routes->queue;
	size_t length = darr_len(queue), kept = 0;

	qsort(queue + routes->sent, length - routes->sent, sizeof(*queue), compare_queued);
	for (size_t i = routes->sent; i < length; i++)
		if (!kept || compare_queued(&queue[kept - 1], &queue[i]))
			queue[kept++] = queue[i];
	darr_setlen(queue, kept);
	routes->sent = 0;
	routes->compacted = kept;
}

static void enqueue(struct antd_instance *instance, const struct prefix *prefix)
{
	size_t known = ant_prefix_table_count(&instance->engine->prefixes->table);

	if (darr_len(instance->routes->queue) >
	    MIN_COMPACTION + 2 * MAX(known, instance->routes->compacted)) {
		compact(instance->routes);
		antd_flush_reordered(instance, darr_len(instance->routes->queue));
	}
	memcpy(darr_append(instance->routes->queue), prefix, sizeof(struct prefix_ipv6));
	event_add_event(master, instance->routes->send, instance, 0, &instance->routes->t_send);
}

static void touch_halves(struct antd_instance *instance, int family)
{
	enqueue(instance, &(struct prefix){ .family = family, .prefixlen = 1 });
	enqueue(instance, &(struct prefix){ .family = family, .prefixlen = 1, .u.val = { 0x80 } });
}

void antd_routes_touch(struct antd_instance *instance, const struct prefix *prefix)
{
	enqueue(instance, prefix);
	if (prefix->prefixlen == 0 && antd_routes_uplink_is_dead(instance, prefix->family))
		touch_halves(instance, prefix->family);
}

void antd_routes_set_uplink_dead(struct antd_instance *instance, int family, bool dead)
{
	instance->routes->uplink_dead[family == AF_INET6] = dead;
	touch_halves(instance, family);
}
