// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/jhash.h"

#include "antd/wire/source.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/core/interface.h"
#include "antd/daemon/policy/export.h"
#include "antd/daemon/sense/uplink.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/queue.h"

DEFINE_MTYPE_STATIC(ANTD, ORIGINS, "Ant routing local prefixes");
DEFINE_MTYPE_STATIC(ANTD, ORIGIN, "Ant routing local prefix");

/* How long a new zebra has to get its routes back from the other daemons. */
#define RELEARN_SECONDS 15
/*
 * antd polls for a second origin of the prefixes that it announces, since the engine raises no
 * event for that.
 */
#define CONTEST_POLL_SECONDS 1

struct antd_origin {
	struct antd_origin_table_item item;
	struct prefix_ipv6 prefix; /* large enough for either family */
	struct antd_sources sources;
	struct antd_tally *tally; /* in which it counts as a member of a summary, or NULL */
	ifindex_t uplink;	  /* acquired, or 0 */
	bool announced, stale;
	bool has_members; /* as a summary */
};

static int origin_compare(const struct antd_origin *a, const struct antd_origin *b)
{
	return prefix_cmp(&a->prefix, &b->prefix);
}

static uint32_t origin_hash(const struct antd_origin *origin)
{
	return jhash(&origin->prefix.prefix, PSIZE(origin->prefix.prefixlen),
		     origin->prefix.prefixlen);
}

DECLARE_HASH(antd_origin_table, struct antd_origin, item, origin_compare, origin_hash);

static struct antd_origin *origin_find(struct antd_instance *instance, const struct prefix *prefix)
{
	struct antd_origin key = {};

	memcpy(&key.prefix, prefix, sizeof(key.prefix));
	return antd_origin_table_find(&instance->origins->table, &key);
}

static struct antd_origin *origin_get(struct antd_instance *instance, const struct prefix *prefix)
{
	struct antd_origin *origin = origin_find(instance, prefix);

	if (origin)
		return origin;
	origin = XCALLOC(MTYPE_ORIGIN, sizeof(*origin));
	memcpy(&origin->prefix, prefix, sizeof(origin->prefix));
	antd_origin_table_add(&instance->origins->table, origin);
	return origin;
}

static bool is_floating(const struct antd_instance *instance, const struct antd_origin *origin)
{
	return origin->announced && origin->sources.type == ZEBRA_ROUTE_STATIC &&
	       origin->sources.distance > instance->settings.import.distance;
}

struct prefix *antd_origins_floating(const struct antd_instance *instance)
{
	struct prefix *floating = NULL;
	struct antd_origin *origin;

	if (!instance->origins->may_float)
		return NULL;
	frr_each (antd_origin_table, &instance->origins->table, origin)
		if (is_floating(instance, origin))
			memcpy(darr_appendz(floating), &origin->prefix, sizeof(origin->prefix));
	return floating;
}

/*
 * Returns the interface by which the prefix's traffic leaves the network, or 0. A connected subnet
 * has none, because it lies on its interface and not beyond it.
 */
static ifindex_t way_out(const struct antd_instance *instance, const struct prefix *prefix,
			 const struct antd_sources *sources)
{
	const struct antd_own_default *own = antd_routes_own_default(instance, prefix);

	if (own)
		return own->hop.link_id;
	if (!sources->type || sources->type == ZEBRA_ROUTE_CONNECT ||
	    sources->type == ZEBRA_ROUTE_LOCAL)
		return 0;
	return sources->ifindex;
}

static bool is_uplink_subnet(const struct antd_instance *instance,
			     const struct antd_sources *sources)
{
	const struct interface *ifp =
		sources->type == ZEBRA_ROUTE_CONNECT || sources->type == ZEBRA_ROUTE_LOCAL
			? if_lookup_by_index(sources->ifindex, instance->vrf->vrf_id)
			: NULL;

	return ifp && !sources->local &&
	       ((const struct antd_interface *)ifp->info)->settings.uplink;
}

static void announce(struct antd_instance *instance, struct antd_origin *origin);
static void on_contest_poll(struct event *event);

/* False if the policy keeps the prefix back, and it is no summary with members either. */
static bool describe(struct antd_instance *instance, struct antd_origin *origin,
		     const struct prefix *prefix, struct ant_origination *origination)
{
	const struct ant_gateway *gateway =
		&instance->engine->uplinks->gateways[prefix->family == AF_INET6];
	struct prefix destination = ant_destination_of(prefix);
	bool exported = antd_export(&instance->settings.export, instance->vrf->vrf_id, &destination,
				    &origin->sources, origination) &&
			!is_uplink_subnet(instance, &origin->sources);
	struct ant_origination summary = { .on_demand = origination->on_demand };
	bool has_members = antd_summary_describe(&instance->origins->tallies, prefix, &summary);

	if (origin->has_members != has_members) {
		origin->has_members = has_members;
		antd_routes_touch(instance, prefix);
		antd_origins_review(instance, false);
	}
	if (prefix->prefixlen == 0 && gateway->withdrawn)
		return false;
	if (prefix->prefixlen == 0)
		origination->metric += MIN(gateway->penalty, UINT32_MAX - origination->metric);
	if (!exported)
		*origination = summary;
	return exported || has_members;
}

/* Returns whether a summary stands in for the prefix. That summary has then been announced. */
static bool join_summary(struct antd_instance *instance, struct antd_origin *origin,
			 const struct prefix *prefix, const struct ant_origination *origination)
{
	const struct prefix *summary = antd_export_summary(&instance->settings.export, prefix);
	struct antd_origins *origins = instance->origins;

	if (!summary)
		return false;
	origin->tally = antd_summary_join(&origins->tallies, summary, origination);
	if (origin->tally->members == 1)
		announce(instance, origin_get(instance, summary));
	event_add_timer(master, on_contest_poll, instance, CONTEST_POLL_SECONDS,
			&origins->t_contest);
	return !antd_summary_is_contested(instance->engine, summary, prefix);
}

static void leave_summary(struct antd_instance *instance, struct antd_tally *tally)
{
	struct prefix summary = tally->summary;

	if (antd_summary_leave(&instance->origins->tallies, tally))
		announce(instance, origin_get(instance, &summary));
}

/* Tells the engine, and frees an origin that has no source left. */
static void announce(struct antd_instance *instance, struct antd_origin *origin)
{
	const struct antd_export_policy *policy = &instance->settings.export;
	struct ant_origination origination;
	struct antd_tally *earlier_tally = origin->tally;
	ifindex_t earlier_uplink = origin->uplink;
	struct prefix prefix = {};
	bool wanted;

	memcpy(&prefix, &origin->prefix, sizeof(origin->prefix));
	if (!antd_export_subscribes(policy, &prefix, origin->sources.type))
		origin->sources.type = 0;

	origin->tally = NULL;
	wanted = describe(instance, origin, &prefix, &origination) &&
		 !join_summary(instance, origin, &prefix, &origination);
	origin->uplink = origination.uplink = antd_uplink_acquire(
		instance, wanted ? way_out(instance, &prefix, &origin->sources) : 0,
		!prefix.prefixlen);
	if (wanted)
		ant_engine_originate(instance->engine, &prefix, &origination, antd_now());
	else if (origin->announced)
		ant_engine_withdraw(instance->engine, &prefix, antd_now());
	antd_uplink_release(instance, earlier_uplink);
	/*
	 * The old summary is left only now, so that it is withdrawn after its replacement is
	 * announced.
	 */
	if (earlier_tally)
		leave_summary(instance, earlier_tally);
	origin->announced = wanted;
	instance->origins->may_float |= is_floating(instance, origin);
	antd_instance_schedule(instance);

	if (origin->sources.type || origin->sources.local || origin->has_members)
		return;
	antd_origin_table_del(&instance->origins->table, origin);
	XFREE(MTYPE_ORIGIN, origin);
}

void antd_origins_learn(struct antd_instance *instance, const struct zapi_route *route)
{
	struct antd_origin *origin = origin_get(instance, &route->prefix);

	origin->sources.type = route->type;
	origin->sources.distance = route->distance;
	origin->sources.metric = route->metric;
	origin->sources.tag = route->tag;
	origin->sources.ifindex = route->nexthop_num ? route->nexthops[0].ifindex : 0;
	origin->stale = false;
	announce(instance, origin);
}

ifindex_t antd_origins_uplink(struct antd_instance *instance, int family)
{
	const struct antd_origin *origin =
		origin_find(instance, &(struct prefix){ .family = family });

	return origin && origin->sources.type ? origin->sources.ifindex : IFINDEX_INTERNAL;
}

void antd_origins_review_default(struct antd_instance *instance, int family)
{
	struct antd_origin *origin = origin_find(instance, &(struct prefix){ .family = family });

	if (origin)
		announce(instance, origin);
}

void antd_origins_forget(struct antd_instance *instance, const struct prefix *prefix)
{
	struct antd_origin *origin = origin_find(instance, prefix);

	if (!origin)
		return;
	origin->sources.type = 0;
	announce(instance, origin);
}

static void add_local(struct antd_instance *instance, struct prefix prefix, uint8_t source)
{
	apply_mask(&prefix);
	origin_get(instance, &prefix)->sources.local |= source;
	darr_push(instance->origins->locals, prefix);
}

static void add_subnets(struct antd_instance *instance, struct interface *ifp)
{
	const struct antd_interface_settings *settings =
		&((struct antd_interface *)ifp->info)->settings;
	bool passive = settings->passive || if_is_loopback(ifp);
	struct connected *connected;

	if (!settings->enable || settings->uplink || ifp->ifindex == IFINDEX_INTERNAL ||
	    !if_is_operative(ifp))
		return;
	frr_each (if_connected, ifp->connected, connected)
		add_local(instance, *connected->address,
			  passive ? ANTD_SOURCE_INTERFACE : ANTD_SOURCE_LINK);
}

static void add_locals(struct antd_instance *instance)
{
	const struct antd_settings *settings = &instance->settings;
	const struct antd_own_default *own;
	const struct prefix *network;
	struct interface *ifp;

	darr_foreach_p (settings->networks, network)
		add_local(instance, *network, ANTD_SOURCE_NETWORK);
	FOR_ALL_INTERFACES (instance->vrf, ifp)
		add_subnets(instance, ifp);
	darr_foreach_p (instance->routes->own_defaults, own)
		add_local(instance, own->prefix, ANTD_SOURCE_DEFAULT);
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++)
		if (settings->export.default_origin[afi].always)
			add_local(instance, (struct prefix){ .family = afi2family(afi) },
				  ANTD_SOURCE_DEFAULT);
}

static void announce_each(struct antd_instance *instance, const struct prefix *prefixes)
{
	const struct prefix *prefix;

	darr_foreach_p (prefixes, prefix) {
		struct antd_origin *origin = origin_find(instance, prefix);

		if (origin)
			announce(instance, origin);
	}
}

static void review_locals(struct antd_instance *instance)
{
	struct antd_origins *origins = instance->origins;
	struct prefix *earlier = origins->locals, *prefix;

	darr_foreach_p (earlier, prefix)
		origin_get(instance, prefix)->sources.local = 0;
	origins->locals = NULL;
	add_locals(instance);
	announce_each(instance, origins->locals);
	announce_each(instance, earlier);
	darr_free(earlier);
}

static void review_own_routes(struct antd_instance *instance)
{
	const struct antd_settings *settings = &instance->settings;
	struct antd_origins *origins = instance->origins;
	const struct prefix *prefix, *last = NULL;
	const struct antd_tally *tally;

	darr_foreach_p (origins->own_routes, prefix)
		antd_routes_touch(instance, prefix);
	darr_reset(origins->own_routes);

	darr_foreach_p (settings->networks, prefix)
		darr_push(origins->own_routes, *prefix);
	for (size_t i = 0; i < settings->export.range_count; i++)
		darr_push(origins->own_routes, settings->export.ranges[i]);
	frr_each (antd_tallies_const, &origins->tallies, tally) {
		if (!last || !prefix_same(last, &tally->summary))
			darr_push(origins->own_routes, tally->summary);
		last = &tally->summary;
	}
	darr_foreach_p (origins->own_routes, prefix)
		antd_routes_touch(instance, prefix);
}

bool antd_origins_answers_for(struct antd_instance *instance, const struct prefix *prefix)
{
	const struct antd_origin *origin = origin_find(instance, prefix);

	return origin && (origin->has_members || (origin->sources.local & ANTD_SOURCE_NETWORK));
}

static void subscribe(vrf_id_t vrf_id, const struct antd_export_policy *policy, bool to_defaults)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		for (int type = ZEBRA_ROUTE_KERNEL; type < ZEBRA_ROUTE_ANT; type++)
			if (type != ZEBRA_ROUTE_TABLE_DIRECT)
				zclient_redistribute(policy->redistribute[afi][type].enabled
							     ? ZEBRA_REDISTRIBUTE_ADD
							     : ZEBRA_REDISTRIBUTE_DELETE,
						     antd_zclient, afi, type, 0, vrf_id);
		/*
		 * Default routes are needed because any interface may become an uplink. zebra sends
		 * them only in answer to a new request, so the old one is cancelled first.
		 */
		zclient_redistribute_default(ZEBRA_REDISTRIBUTE_DEFAULT_DELETE, antd_zclient, afi,
					     vrf_id);
		if (to_defaults)
			zclient_redistribute_default(ZEBRA_REDISTRIBUTE_DEFAULT_ADD, antd_zclient,
						     afi, vrf_id);
	}
}

static void on_slice(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_origins *origins = instance->origins;

	while (darr_len(origins->due) && !event_should_yield(event)) {
		struct antd_origin key = { .prefix = darr_pop(origins->due) };
		struct antd_origin *origin = antd_origin_table_find(&origins->table, &key);

		if (origin)
			announce(instance, origin);
	}
	if (darr_len(origins->due))
		event_add_timer_msec(master, on_slice, instance, 0, &origins->t_slice);
	else
		darr_free(origins->due);
}

/* In slices, so that no hello is late. */
static void announce_all(struct antd_instance *instance)
{
	struct antd_origins *origins = instance->origins;
	struct antd_origin *origin;

	darr_reset(origins->due);
	frr_each (antd_origin_table, &origins->table, origin)
		darr_push(origins->due, origin->prefix);
	event_add_event(master, on_slice, instance, 0, &origins->t_slice);
}

/* Other routers' prefixes decide which members a summary can stand in for. */
static void on_contest_poll(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_origins *origins = instance->origins;
	uint32_t hash = antd_summary_hash_others(instance->engine);
	struct antd_origin *origin;

	if (!antd_tallies_count(&origins->tallies))
		return;
	event_add_timer(master, on_contest_poll, instance, CONTEST_POLL_SECONDS,
			&origins->t_contest);
	if (hash == origins->others_hash || darr_len(origins->due))
		return;
	origins->others_hash = hash;
	frr_each (antd_origin_table, &origins->table, origin)
		if (origin->tally)
			darr_push(origins->due, origin->prefix);
	event_add_event(master, on_slice, instance, 0, &origins->t_slice);
}

static void on_review(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	review_locals(instance);
	review_own_routes(instance);
	if (!instance->origins->review_all)
		return;
	instance->origins->review_all = false;
	subscribe(instance->vrf->vrf_id, &instance->settings.export, true);
	announce_all(instance);
}

void antd_origins_review(struct antd_instance *instance, bool all)
{
	instance->origins->review_all |= all;
	event_add_event(master, on_review, instance, 0, &instance->origins->t_review);
}

static void on_sweep(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_origin *origin;

	frr_each (antd_origin_table, &instance->origins->table, origin)
		if (origin->stale)
			origin->sources.type = 0;
	announce_all(instance);
}

void antd_origins_relearn(struct antd_instance *instance)
{
	struct antd_origin *origin;

	frr_each (antd_origin_table, &instance->origins->table, origin)
		origin->stale = true;
	event_cancel(&instance->origins->t_sweep);
	event_add_timer(master, on_sweep, instance, RELEARN_SECONDS, &instance->origins->t_sweep);
}

void antd_origins_start(struct antd_instance *instance)
{
	instance->origins = XCALLOC(MTYPE_ORIGINS, sizeof(*instance->origins));
	antd_origin_table_init(&instance->origins->table);
	antd_tallies_init(&instance->origins->tallies);
	antd_origins_review(instance, true);
}

void antd_origins_stop(struct antd_instance *instance)
{
	static const struct antd_export_policy nothing;
	struct antd_origins *origins = instance->origins;
	struct antd_origin *origin;

	subscribe(instance->vrf->vrf_id, &nothing, false);
	while ((origin = antd_origin_table_pop(&origins->table))) {
		if (origin->tally)
			antd_summary_leave(&origins->tallies, origin->tally);
		XFREE(MTYPE_ORIGIN, origin);
	}
	antd_tallies_fini(&origins->tallies);
	antd_origin_table_fini(&origins->table);
	darr_free(origins->due);
	darr_free(origins->locals);
	darr_free(origins->own_routes);
	event_cancel(&origins->t_review);
	event_cancel(&origins->t_sweep);
	event_cancel(&origins->t_slice);
	event_cancel(&origins->t_contest);
	XFREE(MTYPE_ORIGINS, instance->origins);
}
