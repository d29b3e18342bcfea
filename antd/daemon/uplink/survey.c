// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/sense/uplink.h"
#include "antd/daemon/uplink/defaults.h"
#include "antd/daemon/uplink/probes.h"
#include "antd/daemon/uplink/survey.h"
#include "antd/daemon/zebra/origin.h"

DEFINE_MTYPE_STATIC(ANTD, PROVIDER, "Ant routing uplink");

static_assert(ANT_MAX_TARGETS >= ANTD_MAX_TRACKED + ANT_FAMILIES, "each target must have a place");

/* zebra's groups need a gateway, and on a point-to-point device any address will do. */
#define STAND_IN_IPV4 0xa9fe0001 /* 169.254.0.1 */
#define STAND_IN_IPV6                                                                              \
	{                                                                                          \
		.s6_addr = { 0xfe, 0x80, [15] = 1 }                                                \
	}

static const struct antd_interface_settings *settings_of(const struct interface *ifp)
{
	return &((const struct antd_interface *)ifp->info)->settings;
}

static bool is_configured(const struct interface *ifp)
{
	return ifp->ifindex != IFINDEX_INTERNAL && !if_is_loopback(ifp) && settings_of(ifp)->uplink;
}

static bool has_configured(const struct antd_instance *instance)
{
	struct interface *ifp;

	FOR_ALL_INTERFACES (instance->vrf, ifp)
		if (is_configured(ifp))
			return true;
	return false;
}

static bool originates(const struct antd_instance *instance, enum ant_family family)
{
	return instance->settings.export.default_origin[family == ANT_IPV4 ? AFI_IP : AFI_IP6]
		.rule.enabled;
}

bool antd_survey_is_needed(const struct antd_instance *instance)
{
	return originates(instance, ANT_IPV4) || originates(instance, ANT_IPV6) ||
	       has_configured(instance);
}

static bool slot_is_taken(const struct antd_instance *instance, uint32_t slot)
{
	antd_each_provider (instance, provider)
		if (provider->slot == slot)
			return true;
	return false;
}

/* NULL if there are too many. */
static struct antd_provider *get(struct antd_instance *instance, ifindex_t ifindex)
{
	struct antd_provider *provider = antd_provider_find(instance, ifindex);
	uint32_t slot = 0;

	if (provider)
		return provider;
	while (slot_is_taken(instance, slot))
		slot++;
	instance->providers->has_too_many |= slot >= ANTD_BPF_MAX_UPLINKS;
	if (slot >= ANTD_BPF_MAX_UPLINKS || !antd_uplink_acquire(instance, ifindex, true))
		return NULL;
	provider = XCALLOC(MTYPE_PROVIDER, sizeof(*provider));
	*provider = (struct antd_provider){ instance, ifindex, slot };
	ant_each_family (family) {
		struct antd_service *service = &provider->services[family];
		struct antd_bpf_tally tally;

		*service = (struct antd_service){ provider, family,
						  .was_unused =
							  instance->engine->phase == ANT_SETTLED };
		antd_probes_tally(service, &tally);
		service->untranslated = tally.untranslated;
	}
	darr_push(instance->providers->all, provider);
	return provider;
}

void antd_provider_free(struct antd_provider *provider)
{
	struct antd_instance *instance = provider->instance;
	size_t index = 0;

	while (instance->providers->all[index] != provider)
		index++;
	darr_remove(instance->providers->all, index);
	ant_each_family (family)
		antd_probes_review(&provider->services[family], false);
	provider->config = (struct ant_uplink_config){};
	antd_provider_tell_engine(provider);
	antd_uplink_release(instance, provider->ifindex);
	XFREE(MTYPE_PROVIDER, provider);
}

void antd_provider_tell_engine(const struct antd_provider *provider)
{
	struct antd_instance *instance = provider->instance;

	/* NOLINTNEXTLINE: one is a copy of the other, or was made anew from zeros. */
	if (!memcmp(&antd_provider_model(provider)->config, &provider->config,
		    sizeof(provider->config)))
		return;
	ant_engine_uplink_set(instance->engine, provider->ifindex, &provider->config, antd_now());
	antd_instance_schedule(instance);
}

/* The best default route through the interface. One for every source is better than any other. */
static const struct antd_default *route_through(const struct antd_provider *provider,
						enum ant_family family)
{
	const struct antd_default *best = NULL, *each;

	darr_foreach_p (antd_defaults(provider->instance), each) {
		if (each->family != family || each->ifindex != provider->ifindex)
			continue;
		if (!best || each->source.prefixlen < best->source.prefixlen ||
		    (each->source.prefixlen == best->source.prefixlen &&
		     each->metric < best->metric))
			best = each;
	}
	return best;
}

static const struct connected *address_within(const struct vrf *vrf, const struct prefix *prefix)
{
	struct connected *connected;
	struct interface *ifp;

	FOR_ALL_INTERFACES (vrf, ifp)
		frr_each (if_connected, ifp->connected, connected)
			if (connected->address->family == prefix->family &&
			    prefix_match(prefix, connected->address))
				return connected;
	return NULL;
}

/*
 * Returns the far end of a device whose route names no gateway, if the device's own address tells
 * it: by a peer address, or by a /30 or /31.
 */
static struct ipaddr far_end(const struct connected *own)
{
	struct ipaddr address = {};
	uint32_t host;

	if (own && CONNECTED_PEER(own) && own->destination)
		return antd_address_of(own->destination);
	if (!own || own->address->family != AF_INET || own->address->prefixlen < 30 ||
	    own->address->prefixlen == IPV4_MAX_BITLEN)
		return address;
	host = ntohl(own->address->u.prefix4.s_addr) ^ (own->address->prefixlen == 30 ? 3 : 1);
	return (struct ipaddr){ IPADDR_V4, .ipaddr_v4 = { htonl(host) } };
}

static void find_addresses(struct antd_service *service, struct interface *ifp,
			   const struct antd_default *route)
{
	int af = antd_address_family(service->family);
	const struct connected *own = antd_routable_address(ifp, af), *source = own;

	/* A provider that delegates a prefix may give its line only link-local addresses. */
	if (!source && route && route->source.prefixlen)
		source = address_within(ifp->vrf, &route->source);
	source = source ?: antd_boomerang_address(ifp, af);
	service->subnet = own ? *own->address : (struct prefix){};
	service->source = source ? antd_address_of(source->address) : (struct ipaddr){};
	service->gateway =
		route && !IS_IPADDR_NONE(&route->gateway) ? route->gateway : far_end(own);
	service->metric = route ? route->metric : UINT64_MAX;
}

static void add_targets(const struct antd_service *service, struct ant_uplink_config *config)
{
	const struct antd_settings *settings = &service->provider->instance->settings;
	enum ant_family family = service->family;

	for (size_t i = 0; i < settings->tracked_count; i++) {
		if (ant_family_of(&settings->tracked[i]) != family)
			continue;
		config->targets[config->target_count++] = settings->tracked[i];
		config->tracked[family] = true;
	}
	if (!config->tracked[family] && !IS_IPADDR_NONE(&service->gateway) &&
	    ant_family_of(&service->gateway) == family)
		config->targets[config->target_count++] = service->gateway;
}

static void describe(struct antd_provider *provider, struct interface *ifp)
{
	const struct antd_interface_settings *settings = settings_of(ifp);
	struct antd_instance *instance = provider->instance;
	struct ant_uplink_config config;

	memset(&config, 0, sizeof(config));
	config.provider = true;
	config.metered = settings->metered;
	config.cost_us = settings->cost_us;
	memcpy(config.shaped, provider->config.shaped, sizeof(config.shaped));
	ant_each_family (family) {
		struct antd_service *service = &provider->services[family];
		const struct antd_default *route = route_through(provider, family);
		bool is_origins = antd_origins_uplink(instance, antd_address_family(family)) ==
				  provider->ifindex;
		bool by_source = route && route->source.prefixlen && originates(instance, family);

		find_addresses(service, ifp, route);
		config.routed[family] =
			if_is_operative(ifp) &&
			(provider->configured ? route != NULL : is_origins || by_source);
		/*
		 * A configured uplink whose route has gone for now still counts among the family's
		 * uplinks.
		 */
		if (!provider->configured)
			config.general[family] = is_origins;
		else
			config.general[family] =
				route ? !route->source.prefixlen : provider->config.general[family];
		if (config.routed[family])
			add_targets(service, &config);
		config.must_answer[family] = provider->configured || config.tracked[family];
		antd_probes_review(service, config.routed[family]);
	}
	memcpy(&provider->config, &config, sizeof(config));
	antd_provider_tell_engine(provider);
}

/*
 * Whether the interface is an uplink even without `ant-routing uplink`, because a default route
 * that this router announces leaves by it.
 */
static bool is_implied(struct antd_instance *instance, const struct interface *ifp)
{
	const struct antd_default *each;

	if (ifp->ifindex == IFINDEX_INTERNAL)
		return false;
	darr_foreach_p (antd_defaults(instance), each)
		if (each->ifindex == ifp->ifindex && each->source.prefixlen &&
		    originates(instance, each->family))
			return true;
	return antd_origins_uplink(instance, AF_INET) == ifp->ifindex ||
	       antd_origins_uplink(instance, AF_INET6) == ifp->ifindex;
}

void antd_survey(struct antd_instance *instance)
{
	bool configured = has_configured(instance);
	struct interface *ifp;

	instance->providers->has_too_many = false;
	antd_each_provider (instance, provider)
		provider->is_current = false;
	if (!antd_defaults_are_known(instance))
		return;
	FOR_ALL_INTERFACES (instance->vrf, ifp) {
		bool wanted = configured ? is_configured(ifp) : is_implied(instance, ifp);
		struct antd_provider *provider = wanted ? get(instance, ifp->ifindex) : NULL;

		if (!provider)
			continue;
		provider->is_current = true;
		provider->configured = configured;
		describe(provider, ifp);
	}
}

struct ant_next_hop antd_provider_hop(const struct antd_provider *provider,
				      const struct ipaddr *gateway, enum ant_family family)
{
	struct ant_next_hop hop;

	memset(&hop, 0, sizeof(hop));
	hop.link_id = provider->ifindex;
	hop.weight = 1;
	if (IS_IPADDR_V4(gateway))
		hop.ipv4 = gateway->ipaddr_v4;
	else if (IS_IPADDR_V6(gateway))
		hop.ipv6 = gateway->ipaddr_v6;
	else if (family == ANT_IPV4)
		hop.ipv4.s_addr = htonl(STAND_IN_IPV4);
	else
		hop.ipv6 = (struct in6_addr)STAND_IN_IPV6;
	return hop;
}
