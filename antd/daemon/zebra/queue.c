// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/zebra/flush.h"
#include "antd/daemon/zebra/queue.h"

#define MIN_COMPACTION 65536

static int compare_queued(const void *a, const void *b)
{
	const struct prefix_ipv6 *first = a, *second = b;

	/*
	 * Longer prefixes go first, so that reject routes are installed before the route that
	 * covers them.
	 */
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

void antd_routes_touch_halves(struct antd_instance *instance, enum ant_family family)
{
	struct prefix half = { .family = antd_address_family(family), .prefixlen = 1 };

	enqueue(instance, &half);
	half.u.val[0] = 0x80;
	enqueue(instance, &half);
}

void antd_routes_touch(struct antd_instance *instance, const struct prefix *prefix)
{
	enum ant_family family = prefix->family == AF_INET ? ANT_IPV4 : ANT_IPV6;

	enqueue(instance, prefix);
	if (prefix->prefixlen == 0 && instance->routes->detours[family])
		antd_routes_touch_halves(instance, family);
}

void antd_routes_set_detour(struct antd_instance *instance, enum ant_family family, bool detours)
{
	instance->routes->detours[family] = detours;
	antd_routes_touch_halves(instance, family);
}

void antd_routes_set_uplinks(struct antd_instance *instance, enum ant_family family, uint32_t group)
{
	if (instance->routes->uplink_groups[family] != group)
		antd_routes_touch_halves(instance, family);
	instance->routes->uplink_groups[family] = group;
}

static void touch_sources(struct antd_instance *instance)
{
	const struct antd_own_default *own;

	darr_foreach_p (instance->routes->own_defaults, own)
		if (own->prefix.prefixlen)
			enqueue(instance, &own->prefix);
}

bool antd_routes_set_own_defaults(struct antd_instance *instance, struct antd_own_default *own)
{
	struct antd_routes *routes = instance->routes;
	size_t count = darr_len(own);
	bool same = count == darr_len(routes->own_defaults);

	for (size_t i = 0; same && i < count; i++)
		same = prefix_same(&own[i].prefix, &routes->own_defaults[i].prefix) &&
		       !memcmp(&own[i].hop, &routes->own_defaults[i].hop,
			       offsetof(struct ant_next_hop, weight));
	if (same) {
		darr_free(own);
		return false;
	}
	touch_sources(instance);
	darr_free(routes->own_defaults);
	routes->own_defaults = own;
	touch_sources(instance);
	return true;
}

const struct antd_own_default *antd_routes_own_default(const struct antd_instance *instance,
						       const struct prefix *prefix)
{
	const struct antd_own_default *own;

	darr_foreach_p (instance->routes->own_defaults, own)
		if (prefix_same(&own->prefix, prefix))
			return own;
	return NULL;
}
