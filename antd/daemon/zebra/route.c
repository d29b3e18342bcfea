// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/source.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/policy/export.h"
#include "antd/daemon/policy/routemap.h"
#include "antd/daemon/steer/steer.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/flush.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/nexthop.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/queue.h"
#include "antd/daemon/zebra/route.h"

DEFINE_MTYPE_STATIC(ANTD, ROUTES, "Ant routing route queue");

#define SLICE 500
/* How long zebra is left to catch up once its socket is full. */
#define BACKOFF_MS 5
/* A reject route only keeps packets from a covering route, and yields to any real one. */
#define REJECT_DISTANCE 254
#define UNUSED_DISTANCE 255

bool antd_routes_admit(const struct antd_instance *instance, const struct prefix *prefix)
{
	struct prefix destination = ant_destination_of(prefix);

	return antd_filter_permits(instance->settings.import.filter[family2afi(prefix->family)],
				   &destination);
}

static void reject(struct zapi_route *api)
{
	api->distance = REJECT_DISTANCE;
	SET_FLAG(api->message, ZAPI_MESSAGE_NEXTHOP);
	api->nexthop_num = 1;
	api->nexthops[0] = (struct zapi_nexthop){ .type = NEXTHOP_TYPE_BLACKHOLE,
						  .vrf_id = api->vrf_id,
						  .bh_type = BLACKHOLE_REJECT };
}

/* The route, if any, that the settings give a prefix for which the engine has none. */
static bool describe_own(struct antd_instance *instance, const struct prefix *range,
			 struct zapi_route *api)
{
	if (antd_origins_answers_for(instance, &api->prefix)) {
		reject(api);
		return true;
	}
	if (!range || !prefix_same(range, &api->prefix) || !instance->routes->trap_ifindex)
		return false;

	SET_FLAG(api->message, ZAPI_MESSAGE_NEXTHOP);
	api->nexthop_num = 1;
	api->nexthops[0] = (struct zapi_nexthop){ .type = NEXTHOP_TYPE_IFINDEX,
						  .vrf_id = instance->routes->trap_vrf_id,
						  .ifindex = instance->routes->trap_ifindex };
	return true;
}

/* The route cannot share its destination's group, and names the hops that it may use. */
static bool describe_outside_tunnels(const struct antd_path *path, struct zapi_route *api)
{
	afi_t afi = family2afi(api->prefix.family);
	const struct ant_next_hop *hop;

	SET_FLAG(api->message, ZAPI_MESSAGE_NEXTHOP);
	darr_foreach_p (path->hops, hop)
		if (antd_nexthop_carries(hop, afi) && api->nexthop_num < MULTIPATH_NUM &&
		    !antd_capture_forbids(path->instance, &api->prefix, hop->link_id))
			antd_nexthop_convert(path->instance, hop, afi,
					     &api->nexthops[api->nexthop_num++]);
	return api->nexthop_num;
}

static bool is_spare_half(const struct ant_prefix *known, const struct prefix *prefix)
{
	return prefix->prefixlen == 1 && (!known || known->route.kind == ANT_ROUTE_NONE);
}

static const struct ant_prefix *find_route(const struct antd_instance *instance,
					   const struct prefix *prefix)
{
	const struct ant_prefix *known = ant_prefix_find(instance->engine, prefix);

	if (is_spare_half(known, prefix) && instance->routes->detours[prefix->family == AF_INET6])
		return ant_prefix_find(instance->engine,
				       &(struct prefix){ .family = prefix->family });
	return known;
}

/* Whether the prefix is routed by this router's own uplinks. */
static bool describe_outward(const struct antd_instance *instance, struct zapi_route *api)
{
	const struct antd_routes *routes = instance->routes;
	const struct antd_own_default *own =
		ant_is_by_source(&api->prefix) ? antd_routes_own_default(instance, &api->prefix)
					       : NULL;
	bool ipv6 = api->prefix.family == AF_INET6;

	if (own) {
		SET_FLAG(api->message, ZAPI_MESSAGE_NEXTHOP);
		antd_nexthop_convert(instance, &own->hop, AFI_IP6,
				     &api->nexthops[api->nexthop_num++]);
		return true;
	}
	if (api->prefix.prefixlen != 1 || routes->detours[ipv6] || !routes->uplink_groups[ipv6] ||
	    !is_spare_half(ant_prefix_find(instance->engine, &api->prefix), &api->prefix))
		return false;
	SET_FLAG(api->message, ZAPI_MESSAGE_NHG);
	api->nhgid = routes->uplink_groups[ipv6];
	return true;
}

/* An entry that zebra never selects, and that only keeps the backstop in the kernel. */
static bool describe_backstop(struct zapi_route *api)
{
	UNSET_FLAG(api->message, ZAPI_MESSAGE_NHG);
	reject(api);
	api->distance = UNUSED_DISTANCE;
	return CHECK_FLAG(api->flags, ZEBRA_FLAG_BACKSTOP);
}

/* False if the prefix should have no route. */
static bool describe(struct antd_instance *instance, struct zapi_route *api)
{
	const struct ant_prefix *known = find_route(instance, &api->prefix);
	enum ant_route_kind kind = known ? known->route.kind : ANT_ROUTE_NONE;
	const struct prefix *range = antd_export_range(&instance->settings.export, &api->prefix);
	const struct antd_path *path;

	/* Within a range, the trap route already keeps packets from a covering route. */
	if (known && known->route.backstop && !range && api->distance != UNUSED_DISTANCE)
		SET_FLAG(api->flags, ZEBRA_FLAG_BACKSTOP);
	if (kind == ANT_ROUTE_NONE || (kind == ANT_ROUTE_REJECT && range))
		return describe_own(instance, range, api) || describe_backstop(api);
	if (!antd_routes_admit(instance, &api->prefix))
		return false;

	api->metric = known->route.metric;
	api->tag = known->route.tag;
	if (kind == ANT_ROUTE_REJECT) {
		reject(api);
		return true;
	}
	path = antd_path_find(instance, known->route.dest);
	/* The kernel gives a route for one source no group. */
	if (path && (ant_is_by_source(&api->prefix) ||
		     !antd_capture_admits(instance, &api->prefix, path->hops)))
		return describe_outside_tunnels(path, api) || describe_backstop(api);
	SET_FLAG(api->message, ZAPI_MESSAGE_NHG);
	api->nhgid =
		antd_groups_id_for(instance, known->route.dest, family2afi(api->prefix.family));
	return api->nhgid || describe_backstop(api);
}

static void steer_by(struct antd_instance *instance, const struct zapi_route *api, bool added)
{
	const struct ant_prefix *known = added ? find_route(instance, &api->prefix) : NULL;

	antd_steer_route(instance, &api->prefix,
			 known && known->route.kind == ANT_ROUTE_VIA ? known : NULL, api->nhgid);
}

/*
 * A default route for one source is installed for 2000::/3, which holds all global addresses. It
 * thus beats the two halves of a default route as well. It needs a prefix of its own, because Linux
 * overlooks the other routes to a prefix that has a route with a source.
 */
static void add_source(struct antd_routes *routes, struct zapi_route *api, bool via_routers)
{
	struct prefix source = ant_source_of(&api->prefix);

	for (size_t i = darr_len(routes->by_source); i--;)
		if (prefix_same(&routes->by_source[i], &api->prefix))
			darr_remove(routes->by_source, i);
	if (via_routers)
		darr_push(routes->by_source, api->prefix);
	SET_FLAG(api->message, ZAPI_MESSAGE_SRCPFX);
	memcpy(&api->src_prefix, &source, sizeof(api->src_prefix));
	api->prefix = (struct prefix){ .family = AF_INET6, .prefixlen = 3, .u.val = { 0x20 } };
}

static enum zclient_send_status send_route(struct antd_instance *instance,
					   const struct prefix_ipv6 *queued, bool may_add)
{
	struct zapi_route api = { .type = ZEBRA_ROUTE_ANT,
				  .safi = SAFI_UNICAST,
				  .vrf_id = instance->vrf->vrf_id,
				  .message = ZAPI_MESSAGE_DISTANCE | ZAPI_MESSAGE_METRIC |
					     ZAPI_MESSAGE_TAG,
				  .distance = instance->settings.import.distance };
	bool outward, add;

	memcpy(&api.prefix, queued, sizeof(*queued));
	outward = may_add && describe_outward(instance, &api);
	add = outward || (may_add && describe(instance, &api));
	if (!add)
		api.message = 0;

	DEBUGD(&antd_debug_zebra, "Route %pFX: %s, group %u", &api.prefix,
	       add ? "added" : "deleted", api.nhgid);
	if (outward)
		antd_steer_own_route(instance, &api.prefix);
	else
		steer_by(instance, &api, add);
	if (ant_is_by_source(&api.prefix))
		add_source(instance->routes, &api, add && !outward);
	antd_flush_route_sent(instance, &api.prefix, add);
	return zclient_route_send(add ? ZEBRA_ROUTE_ADD : ZEBRA_ROUTE_DELETE, antd_zclient, &api);
}

static void empty_queue(struct antd_routes *routes)
{
	darr_free(routes->queue);
	routes->sent = routes->compacted = 0;
}

static void on_send(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_routes *routes = instance->routes;
	size_t end = MIN(routes->sent + SLICE, (size_t)darr_len(routes->queue));
	bool full = false;

	while (routes->sent < end && !full)
		full = send_route(instance, &routes->queue[routes->sent++], true) ==
		       ZCLIENT_SEND_BUFFERED;

	if (routes->sent == darr_len(routes->queue))
		empty_queue(routes);
	else
		event_add_timer_msec(master, on_send, instance, full ? BACKOFF_MS : 0,
				     &routes->t_send);
}

void antd_routes_changed(void *instance, const struct prefix *prefix, const struct ant_route *route)
{
	antd_routes_touch(instance, prefix);
}

void antd_routes_follow_path(struct antd_instance *instance, ant_dest_id_t dest)
{
	const struct prefix *prefix;

	darr_foreach_p (instance->routes->by_source, prefix) {
		const struct ant_prefix *known = ant_prefix_find(instance->engine, prefix);

		if (known && known->route.dest == dest)
			antd_routes_touch(instance, prefix);
	}
}

void antd_routes_flush(void *arg)
{
	struct antd_instance *instance = arg;

	antd_flush_begin(instance, darr_len(instance->routes->queue) - instance->routes->sent);
}

void antd_routes_resend(struct antd_instance *instance)
{
	const struct antd_own_default *by_uplink;
	const struct prefix *own;
	struct ant_prefix *prefix;

	/* Inner prefixes come before those that cover them. */
	frr_rev_each(ant_prefix_order, &instance->engine->prefixes->order,
		     prefix) if (prefix->route.kind != ANT_ROUTE_NONE || prefix->route.backstop)
		antd_routes_touch(instance, &prefix->prefix);
	darr_foreach_p (instance->origins->own_routes, own)
		antd_routes_touch(instance, own);
	darr_foreach_p (instance->routes->own_defaults, by_uplink)
		antd_routes_touch(instance, &by_uplink->prefix);
	ant_each_family (family)
		if (instance->routes->detours[family] || instance->routes->uplink_groups[family])
			antd_routes_touch_halves(instance, family);
}

void antd_routes_set_trap(struct antd_instance *instance, vrf_id_t vrf_id, ifindex_t ifindex)
{
	instance->routes->trap_vrf_id = vrf_id;
	instance->routes->trap_ifindex = ifindex;
}

void antd_routes_start(struct antd_instance *instance)
{
	instance->routes = XCALLOC(MTYPE_ROUTES, sizeof(*instance->routes));
	instance->routes->send = on_send;
	antd_flush_start(instance);
}

void antd_routes_stop(struct antd_instance *instance)
{
	struct antd_routes *routes = instance->routes;

	antd_routes_resend(instance);
	/* Backwards, so that covering routes go first. */
	for (size_t i = darr_len(routes->queue); i-- > routes->sent && !antd_zebra_keeps_routes();)
		send_route(instance, &routes->queue[i], false);
	empty_queue(routes);
	darr_free(routes->own_defaults);
	darr_free(routes->by_source);
	event_cancel(&routes->t_send);
	antd_flush_stop(instance);
	XFREE(MTYPE_ROUTES, instance->routes);
}
