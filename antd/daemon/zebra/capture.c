// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/*
 * A route captures a tunnel if it covers the far end, and is no shorter than the route that leads
 * there now. It may then use no tunnel at all, for two could each end up inside the other.
 */
#include "antd/daemon/net/recursion.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/queue.h"

DEFINE_MTYPE_STATIC(ANTD, CAPTURE, "Ant routing tunnel guard");

/* Tunnels are read this often, because the kernel does not announce that a peer has moved. */
#define REVIEW_SECONDS 3

struct far_end {
	struct prefix address;
	uint32_t link_id;
	int route_length; /* -1 without a route */
};

struct antd_capture {
	struct far_end *ends;	/* darr */
	uint32_t *opaque_links; /* darr */
	struct prefix *guarded; /* darr: the routes that have been found to capture */
	bool has_tunnels;
	struct event *t_review;
};

static const struct far_end *end_under(const struct antd_capture *capture,
				       const struct prefix *prefix)
{
	const struct far_end *end;

	darr_foreach_p (capture->ends, end)
		if (prefix->family == end->address.family &&
		    prefix->prefixlen >= end->route_length && prefix_match(prefix, &end->address))
			return end;
	return NULL;
}

static bool is_tunnel(const struct antd_capture *capture, uint32_t link_id)
{
	const struct far_end *end;

	darr_foreach_p (capture->ends, end)
		if (end->link_id == link_id)
			return true;
	return false;
}

static bool uses_tunnel(const struct antd_capture *capture, const struct ant_next_hop *hops)
{
	const struct ant_next_hop *hop;

	darr_foreach_p (hops, hop)
		if (is_tunnel(capture, hop->link_id))
			return true;
	return false;
}

static bool uses_link(const struct ant_next_hop *hops, uint32_t link_id)
{
	const struct ant_next_hop *hop;

	darr_foreach_p (hops, hop)
		if (hop->link_id == link_id)
			return true;
	return false;
}

static void watch_new_links(struct antd_instance *instance, const struct ant_next_hop *hops,
			    const struct ant_next_hop *earlier)
{
	const uint32_t *id;

	darr_foreach_p (instance->capture->opaque_links, id) {
		struct antd_interface *link = NULL;

		if (uses_link(hops, *id) && !uses_link(earlier, *id))
			link = antd_link_find(instance, *id);
		if (link)
			antd_recursion_watch(link);
	}
}

static void guard(struct antd_capture *capture, const struct prefix *prefix)
{
	const struct prefix *known;

	darr_foreach_p (capture->guarded, known)
		if (prefix_same(known, prefix))
			return;
	darr_push(capture->guarded, *prefix);
}

bool antd_capture_forbids(const struct antd_instance *instance, const struct prefix *prefix,
			  uint32_t link_id)
{
	return is_tunnel(instance->capture, link_id) && end_under(instance->capture, prefix);
}

bool antd_capture_admits(struct antd_instance *instance, const struct prefix *prefix,
			 const struct ant_next_hop *hops)
{
	watch_new_links(instance, hops, NULL);
	if (!end_under(instance->capture, prefix))
		return true;
	guard(instance->capture, prefix);
	return !uses_tunnel(instance->capture, hops);
}

static const struct antd_path *path_of(const struct antd_instance *instance,
				       const struct prefix *prefix)
{
	const struct ant_prefix *known = ant_prefix_find(instance->engine, prefix);

	if (!known || known->route.kind != ANT_ROUTE_VIA)
		return NULL;
	return antd_path_find(instance, known->route.dest);
}

void antd_capture_path_changed(const struct antd_path *path)
{
	struct antd_instance *instance = path->instance;
	const struct prefix *prefix;

	watch_new_links(instance, path->hops, path->earlier_hops);
	darr_foreach_p (instance->capture->guarded, prefix)
		if (path_of(instance, prefix) == path)
			antd_routes_touch(instance, prefix);
}

static void read_link(struct antd_capture *capture, const struct antd_interface *link)
{
	struct antd_tunnel tunnel;
	const struct prefix *address;
	int length;

	antd_tunnel_read(link, &tunnel);
	antd_recursion_far_ends(link, &tunnel);
	capture->has_tunnels |= tunnel.known || tunnel.far_ends;
	if (tunnel.opaque)
		darr_push(capture->opaque_links, link->link_id);
	darr_foreach_p (tunnel.far_ends, address)
		if (antd_tunnel_lookup(link, &tunnel, address, &length))
			darr_push(capture->ends,
				  ((struct far_end){ *address, link->link_id, length }));
	darr_free(tunnel.far_ends);
}

static bool are_same(const struct far_end *a, const struct far_end *b)
{
	if (darr_len(a) != darr_len(b))
		return false;
	for (size_t i = 0; i < darr_len(a); i++)
		if (a[i].link_id != b[i].link_id || a[i].route_length != b[i].route_length ||
		    !prefix_same(&a[i].address, &b[i].address))
			return false;
	return true;
}

/* Has each route judged again that captured a tunnel, or does so now. */
static void touch_routes(struct antd_instance *instance)
{
	struct antd_capture *capture = instance->capture;
	const struct prefix *guarded;
	const struct far_end *end;

	darr_foreach_p (capture->guarded, guarded)
		antd_routes_touch(instance, guarded);
	darr_free(capture->guarded);

	darr_foreach_p (capture->ends, end) {
		struct prefix prefix = end->address;

		for (int length = prefix.prefixlen; length >= MAX(end->route_length, 0); length--) {
			prefix.prefixlen = length;
			apply_mask(&prefix);
			if (path_of(instance, &prefix))
				antd_routes_touch(instance, &prefix);
		}
	}
}

/* The destination whose route leads to the far end outside the tunnels, or 0. */
static ant_dest_id_t underlay_of(const struct antd_instance *instance, const struct far_end *end)
{
	const struct ant_prefix *known = ant_prefix_match(instance->engine, &end->address);
	const struct antd_path *path = known ? path_of(instance, &known->prefix) : NULL;
	const struct ant_next_hop *hop;

	if (!path || known->prefix.prefixlen < end->route_length)
		return 0;
	darr_foreach_p (path->hops, hop)
		if (!is_tunnel(instance->capture, hop->link_id))
			return known->route.dest;
	return 0;
}

/*
 * Tells the engine which destinations carry this tunnel's own packets. Otherwise the tunnel would
 * look idle beside the link that carries it, and would draw all of that link's traffic.
 */
static void tell_underlay(struct antd_instance *instance, uint32_t link_id)
{
	const struct far_end *end;
	ant_dest_id_t *ids = NULL;

	darr_foreach_p (instance->capture->ends, end) {
		ant_dest_id_t id = end->link_id == link_id ? underlay_of(instance, end) : 0;

		if (id)
			darr_push(ids, id);
	}
	ant_engine_link_underlay(instance->engine, link_id, ids, darr_len(ids), antd_now());
	darr_free(ids);
}

static void on_review(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_capture *capture = instance->capture;
	struct far_end *earlier = capture->ends;
	struct antd_interface **link;

	capture->ends = NULL;
	capture->has_tunnels = false;
	darr_free(capture->opaque_links);
	darr_foreach_p (instance->links, link)
		read_link(capture, *link);
	if (!are_same(earlier, capture->ends))
		touch_routes(instance);
	darr_free(earlier);
	darr_foreach_p (instance->links, link)
		tell_underlay(instance, (*link)->link_id);
	if (capture->has_tunnels)
		event_add_timer(master, on_review, instance, REVIEW_SECONDS, &capture->t_review);
}

void antd_capture_review(struct antd_instance *instance)
{
	event_cancel(&instance->capture->t_review);
	event_add_event(master, on_review, instance, 0, &instance->capture->t_review);
}

void antd_capture_warn(const struct antd_instance *instance, json_object *warnings)
{
	const struct antd_capture *capture = instance->capture;
	const struct prefix *prefix;

	darr_foreach_p (capture->guarded, prefix) {
		const struct far_end *end = end_under(capture, prefix);
		const struct antd_path *path = path_of(instance, prefix);

		/*
		 * There is no warning if the far end already has a route of the same length, since
		 * holding this one back then loses nothing.
		 */
		if (!path || !uses_tunnel(capture, path->hops) ||
		    prefix->prefixlen == end->route_length)
			continue;
		json_array_string_addf(
			warnings,
			"Interface %s: the route to %pFX is held back, for it would lead this tunnel's own packets into a tunnel: stop announcing it, or add a static route to %pFX outside the tunnels",
			ifindex2ifname(end->link_id, instance->vrf->vrf_id), prefix, &end->address);
	}
}

void antd_capture_start(struct antd_instance *instance)
{
	instance->capture = XCALLOC(MTYPE_CAPTURE, sizeof(*instance->capture));
}

void antd_capture_stop(struct antd_instance *instance)
{
	struct antd_capture *capture = instance->capture;

	event_cancel(&capture->t_review);
	darr_free(capture->ends);
	darr_free(capture->opaque_links);
	darr_free(capture->guarded);
	XFREE(MTYPE_CAPTURE, instance->capture);
}
