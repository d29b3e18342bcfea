// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/steer/hops.h"
#include "antd/daemon/uplink/sides.h"
#include "antd/daemon/uplink/survey.h"

struct antd_side {
	ifindex_t ifindex;
	struct antd_bpf_side value; /* as the program has it */
	bool is_current;
};

static struct antd_side *get(struct antd_providers *providers, ifindex_t ifindex)
{
	struct antd_side *side;

	darr_foreach_p (providers->sides, side)
		if (side->ifindex == ifindex)
			return side;
	side = darr_appendz(providers->sides);
	side->ifindex = ifindex;
	side->value.tallies = UINT32_MAX;
	return side;
}

static void copy_address(uint64_t words[2], const struct prefix *address)
{
	words[0] = words[1] = 0;
	if (address->family)
		memcpy(words, &address->u, prefix_blen(address));
}

static void describe(const struct antd_provider *provider, struct antd_bpf_side *value)
{
	value->is_uplink = true;
	value->tallies = provider->slot * ANT_FAMILIES;
	value->shapes_uploads = provider->config.shaped[ANT_UP];
	value->shapes_downloads = provider->config.shaped[ANT_DOWN];
	ant_each_family (family) {
		const struct antd_service *service = &provider->services[family];

		value->ping_ids[family] = antd_ping_id(&service->ping);
		copy_address((uint64_t *)value->addresses[family], &service->subnet);
	}
}

/*
 * Whether the interface is on the inside and needs the BPF program for that. A link has the program
 * already, and no packets are routed from an interface without an address.
 */
static bool is_inside(struct interface *ifp)
{
	const struct antd_interface_settings *settings =
		&((const struct antd_interface *)ifp->info)->settings;

	return ifp->ifindex != IFINDEX_INTERNAL && !if_is_loopback(ifp) &&
	       (!settings->enable || settings->passive) && if_connected_count(ifp->connected);
}

static void put(struct antd_instance *instance, const struct interface *ifp,
		const struct antd_provider *provider)
{
	struct antd_side *side = get(instance->providers, ifp->ifindex);
	struct antd_bpf_side value;

	memset(&value, 0, sizeof(value));
	if (provider)
		describe(provider, &value);
	side->is_current = true;
	/* NOLINTNEXTLINE: it has no padding. */
	if (memcmp(&value, &side->value, sizeof(value)) != 0)
		antd_map_set(instance->datapath, "antd_sides", &side->ifindex, &value);
	side->value = value;
	if (!antd_datapath_is_on(instance->datapath, ifp->ifindex))
		antd_datapath_attach(instance->datapath, ifp);
}

static void remove_outdated(struct antd_instance *instance)
{
	struct antd_providers *providers = instance->providers;

	for (size_t i = darr_len(providers->sides); i--;) {
		ifindex_t ifindex = providers->sides[i].ifindex;
		bool is_link = antd_link_find(instance, ifindex);

		/*
		 * While antd resumes, an earlier run's entries stay. They still hold that run's
		 * flows, and the configuration that names them may not have arrived yet.
		 */
		if (providers->sides[i].is_current ||
		    (instance->steer->steering.resuming && !is_link))
			continue;
		antd_map_set(instance->datapath, "antd_sides", &ifindex, NULL);
		if (!is_link)
			antd_datapath_detach(instance->datapath, ifindex);
		darr_remove(providers->sides, i);
	}
}

static void add_owners(const struct antd_service *service, struct interface *ifp,
		       struct antd_bpf_target **owners)
{
	struct ant_next_hop way =
		antd_provider_hop(service->provider, &service->gateway, service->family);
	struct antd_bpf_hops hops = {};
	struct connected *connected;

	antd_hops_add_way(&way, antd_bpf_uplink(ifp->ifindex), ifp->mtu, service->family, &hops);
	frr_each (if_connected, ifp->connected, connected) {
		struct antd_bpf_target owner = { 0, ANTD_BPF_FROM_ADDRESS, service->family };
		uint64_t words[2];

		if (connected->address->family != antd_address_family(service->family) ||
		    !antd_is_routable(connected))
			continue;
		copy_address(words, connected->address);
		owner.id = antd_bpf_address((const __u64 *)words);
		antd_hops_write(service->provider->instance, owner.kind, owner.id, owner.family,
				&hops);
		darr_push(*owners, owner);
	}
}

static bool lists(const struct antd_bpf_target *targets, const struct antd_bpf_target *wanted)
{
	const struct antd_bpf_target *each;

	darr_foreach_p (targets, each)
		if (each->id == wanted->id && each->family == wanted->family)
			return true;
	return false;
}

static void review_owners(struct antd_instance *instance)
{
	struct antd_bpf_target *owners = NULL, *earlier;

	antd_each_provider (instance, provider) {
		struct interface *ifp = antd_provider_interface(provider);

		ant_each_family (family)
			if (ifp && provider->config.routed[family])
				add_owners(&provider->services[family], ifp, &owners);
	}
	darr_foreach_p (instance->providers->owners, earlier)
		if (!lists(owners, earlier))
			antd_map_set(instance->datapath, "antd_hops", earlier, NULL);
	darr_free(instance->providers->owners);
	instance->providers->owners = owners;
}

void antd_sides_review(struct antd_instance *instance)
{
	struct antd_providers *providers = instance->providers;
	struct antd_bpf_steering *steering = &instance->steer->steering;
	bool choosing =
		providers->choices[ANT_IPV4].hops.count || providers->choices[ANT_IPV6].hops.count;
	struct antd_side *side;
	struct interface *ifp;

	if (!instance->datapath || (!darr_len(providers->all) && !steering->has_sides))
		return;
	darr_foreach_p (providers->sides, side)
		side->is_current = false;
	FOR_ALL_INTERFACES (instance->vrf, ifp) {
		const struct antd_provider *provider = antd_provider_find(instance, ifp->ifindex);

		if (provider ? !antd_link_find(instance, ifp->ifindex) : choosing && is_inside(ifp))
			put(instance, ifp, provider);
	}
	remove_outdated(instance);
	review_owners(instance);

	steering->has_sides = darr_len(providers->sides) > 0;
	steering->choosing = choosing;
	if (providers->choices[ANT_IPV4].group || providers->choices[ANT_IPV6].group)
		steering->alive_ms = antd_now() / ANT_MS;
	antd_steering_save(instance);
}

bool antd_sides_are_awaited(const struct antd_instance *instance)
{
	struct interface *ifp;

	FOR_ALL_INTERFACES (instance->vrf, ifp)
		if (instance->datapath &&
		    antd_datapath_is_awaited(instance->datapath, ifp->ifindex))
			return true;
	return false;
}

const char *antd_sides_obstacle(const struct antd_provider *provider)
{
	const struct antd_instance *instance = provider->instance;

	if (instance->datapath && antd_link_find(instance, provider->ifindex))
		return "it is one of antd's links";
	return antd_datapath_failure_on(instance, provider->ifindex);
}

void antd_sides_start(struct antd_instance *instance)
{
	ifindex_t ifindex = 0, next;

	while (instance->datapath &&
	       antd_map_next(instance->datapath, "antd_sides", ifindex ? &ifindex : NULL, &next)) {
		ifindex = next;
		get(instance->providers, ifindex);
	}
}

void antd_sides_stop(struct antd_instance *instance)
{
	darr_free(instance->providers->sides);
	darr_free(instance->providers->owners);
}
