// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/network.h"

#include "antd/daemon/core/sysctl.h"
#include "antd/daemon/sense/bpf/datapath.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/spray.h"

DEFINE_MTYPE_STATIC(ANTD, SPRAY, "Ant routing per-packet load sharing");

#define POLICY "fib_multipath_hash_policy"
/* The only one under which the kernel goes by the hash that a packet carries. */
#define POLICY_OF_PACKETS 1

static const char *const families[ANT_FAMILIES] = { "ipv4", "ipv6" };

/* An interface that is no link, by which traffic may enter. */
struct edge {
	ifindex_t ifindex;
	struct antd_hooks *hooks; /* NULL on failure */
	char failure[160];
};

struct antd_spray {
	bool wanted, active;
	char failure[160];
	struct edge *edges;    /* darr */
	ant_dest_id_t *moving; /* darr: the destinations that have a pause in the kernel */
	uint32_t changes;
	/* What to put back, or -1. VRFs that share a namespace share the setting. */
	long long policies[ANT_FAMILIES];
};

static struct antd_spray *sharer_of(const struct antd_instance *instance)
{
	struct antd_instance *other;

	frr_each (antd_instances, &antd_instances, other)
		if (other != instance && other->spray && other->spray->active &&
		    !vrf_is_backend_netns())
			return other->spray;
	return NULL;
}

static void restore_policies(const struct antd_instance *instance)
{
	struct antd_spray *spray = instance->spray, *heir = sharer_of(instance);

	ant_each_family (family) {
		if (spray->policies[family] >= 0 && heir)
			heir->policies[family] = spray->policies[family];
		else if (spray->policies[family] >= 0)
			antd_sysctl_write(instance->vrf, families[family], POLICY,
					  spray->policies[family]);
		spray->policies[family] = -1;
	}
}

static bool set_policies(const struct antd_instance *instance)
{
	struct antd_spray *spray = instance->spray;

	ant_each_family (family) {
		long long old = antd_sysctl_read(instance->vrf, families[family], POLICY);
		int error;

		if (old < 0 || old == POLICY_OF_PACKETS)
			continue;
		error = antd_sysctl_write(instance->vrf, families[family], POLICY,
					  POLICY_OF_PACKETS);
		if (error) {
			snprintf(spray->failure, sizeof(spray->failure),
				 "cannot set net.%s." POLICY ": %s", families[family],
				 safe_strerror(error));
			restore_policies(instance);
			return false;
		}
		spray->policies[family] = old;
		zlog_info("Set net.%s." POLICY " to %d for load-sharing per-packet; it was %lld",
			  families[family], POLICY_OF_PACKETS, old);
	}
	return true;
}

void antd_spray_route(const struct antd_instance *instance, const struct prefix *prefix)
{
	const struct ant_prefix *known;

	if (!instance->spray || !instance->spray->active)
		return;
	known = ant_prefix_find(instance->engine, prefix);
	antd_datapath_set_route(antd_counts_datapath(instance), prefix,
				known && known->route.kind == ANT_ROUTE_VIA ? known->route.dest
									    : 0);
}

static void activate(struct antd_instance *instance)
{
	struct antd_datapath *datapath = antd_counts_datapath(instance);
	struct antd_spray *spray = instance->spray;
	struct ant_prefix *prefix;

	if (!datapath)
		strlcpy(spray->failure, "it needs the BPF program", sizeof(spray->failure));
	if (!datapath || !set_policies(instance))
		return;
	spray->active = true;
	frr_each (ant_prefix_table, &instance->engine->prefixes->table, prefix)
		antd_spray_route(instance, &prefix->prefix);
	antd_datapath_set_seed(datapath, frr_weak_random() | 1);
}

static void remove_edge(struct antd_spray *spray, size_t index)
{
	antd_datapath_detach(&spray->edges[index].hooks);
	darr_remove(spray->edges, index);
}

void antd_spray_release(struct antd_instance *instance, ifindex_t ifindex)
{
	for (size_t i = darr_len(instance->spray->edges); i--;)
		if (instance->spray->edges[i].ifindex == ifindex)
			remove_edge(instance->spray, i);
}

static bool is_edge(const struct interface *ifp)
{
	return ifp && ifp->ifindex != IFINDEX_INTERNAL && if_is_operative(ifp) &&
	       !if_is_loopback(ifp) && !((const struct antd_interface *)ifp->info)->instance;
}

static bool has_edge(const struct antd_spray *spray, ifindex_t ifindex)
{
	const struct edge *edge;

	darr_foreach_p (spray->edges, edge)
		if (edge->ifindex == ifindex)
			return true;
	return false;
}

static void update_edges(struct antd_instance *instance)
{
	struct antd_spray *spray = instance->spray;
	struct interface *ifp;

	for (size_t i = darr_len(spray->edges); i--;)
		if (!is_edge(if_lookup_by_index(spray->edges[i].ifindex, instance->vrf->vrf_id)))
			remove_edge(spray, i);
	FOR_ALL_INTERFACES (instance->vrf, ifp) {
		struct edge *edge;

		if (!is_edge(ifp) || has_edge(spray, ifp->ifindex))
			continue;
		edge = darr_appendz(spray->edges);
		edge->ifindex = ifp->ifindex;
		edge->hooks = antd_datapath_attach_edge(antd_counts_datapath(instance), ifp,
							edge->failure, sizeof(edge->failure));
	}
}

static void update_pauses(struct antd_instance *instance)
{
	const struct antd_datapath *datapath = antd_counts_datapath(instance);
	struct antd_spray *spray = instance->spray;
	const ant_dest_id_t *id;
	struct ant_dest **dest;

	darr_foreach_p (spray->moving, id) {
		const struct ant_dest *known = ant_dest_find(instance->engine, *id);

		if (!spray->active || !known || known->colony->spray.mode == ANT_PER_FLOW)
			antd_datapath_set_pause(datapath, *id, NULL);
	}
	darr_free(spray->moving);
	darr_foreach_p (instance->engine->dests, dest) {
		if (!spray->active || (*dest)->colony->spray.mode == ANT_PER_FLOW)
			continue;
		antd_datapath_set_pause(datapath, (*dest)->id, &(*dest)->colony->spray.pause_ms);
		darr_push(spray->moving, (*dest)->id);
	}
	spray->changes = instance->engine->colony->spray_changes;
}

static void deactivate(struct antd_instance *instance)
{
	struct antd_spray *spray = instance->spray;

	if (!spray->active)
		return;
	spray->active = false;
	restore_policies(instance);
	antd_datapath_set_seed(antd_counts_datapath(instance), 0);
	update_pauses(instance);
	while (darr_len(spray->edges))
		remove_edge(spray, darr_lasti(spray->edges));
	darr_free(spray->edges);
}

void antd_spray_review(struct antd_instance *instance)
{
	struct antd_spray *spray = instance->spray;

	if (spray->wanted != instance->settings.per_packet) {
		spray->wanted = instance->settings.per_packet;
		if (spray->active)
			antd_datapath_clear_routes(antd_counts_datapath(instance));
		if (spray->wanted)
			activate(instance);
		else
			deactivate(instance);
		ant_engine_set_spraying(instance->engine, spray->active, antd_now());
	}
	if (!spray->active)
		return;
	update_edges(instance);
	if (spray->changes != instance->engine->colony->spray_changes)
		update_pauses(instance);
}

void antd_spray_warn(const struct antd_instance *instance, json_object *warnings)
{
	const struct antd_spray *spray = instance->spray;
	const struct edge *edge;

	if (spray->wanted && !spray->active)
		json_array_string_addf(warnings, "Load is shared per flow, not per packet: %s",
				       spray->failure);
	darr_foreach_p (spray->edges, edge)
		if (!edge->hooks)
			json_array_string_addf(warnings,
					       "Interface %s: what arrives is shared per flow: %s",
					       ifindex2ifname(edge->ifindex, instance->vrf->vrf_id),
					       edge->failure);
	ant_each_family (family) {
		long long policy =
			spray->active ? antd_sysctl_read(instance->vrf, families[family], POLICY)
				      : -1;

		if (policy >= 0 && policy != POLICY_OF_PACKETS)
			json_array_string_addf(
				warnings,
				"The kernel ignores load-sharing per-packet: sysctl -w net.%s." POLICY
				"=%d",
				families[family], POLICY_OF_PACKETS);
	}
}

void antd_spray_start(struct antd_instance *instance)
{
	instance->spray = XCALLOC(MTYPE_SPRAY, sizeof(*instance->spray));
	ant_each_family (family)
		instance->spray->policies[family] = -1;
}

void antd_spray_stop(struct antd_instance *instance)
{
	deactivate(instance);
	XFREE(MTYPE_SPRAY, instance->spray);
}
