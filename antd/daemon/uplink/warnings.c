// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/sysctl.h"
#include "antd/daemon/uplink/defaults.h"
#include "antd/daemon/uplink/warnings.h"

#define LEAK_MEMORY (60 * ANT_SECOND)
#define STRICT_RP_FILTER 1

static const char *family_name(enum ant_family family)
{
	return family2str(antd_address_family(family));
}

static void check_service(const struct antd_service *service, json_object *warnings,
			  json_object *states)
{
	const struct antd_provider *provider = service->provider;
	const struct ant_access *access = &antd_provider_model(provider)->access[service->family];
	const char *name = antd_provider_name(provider), *family = family_name(service->family);

	if (!provider->config.routed[service->family])
		return;
	if (access->dead)
		json_array_string_addf(
			states,
			"Interface %s: the uplink fell silent for %s, and is taken back once it has answered for %d s: mend it, or track addresses that answer pings",
			name, family, (int)(access->probation / ANT_SECOND));
	else if (access->lossy)
		json_array_string_addf(
			states,
			"Interface %s: the uplink loses %s packets, and gets new flows only if there is no better one",
			name, family);
	if (service->leaked && antd_now() - service->leaked < LEAK_MEMORY)
		json_array_string_addf(
			warnings,
			"Interface %s: packets from private %s addresses leave untranslated: add a NAT rule for this uplink",
			name, family);
}

static bool filters_strictly(const struct antd_provider *provider)
{
	const struct vrf *vrf = provider->instance->vrf;
	char setting[sizeof("conf//rp_filter") + IFNAMSIZ];
	long long own;

	snprintf(setting, sizeof(setting), "conf/%s/rp_filter", antd_provider_name(provider));
	own = antd_sysctl_read(vrf, "ipv4", setting);
	return own >= 0 &&
	       MAX(own, antd_sysctl_read(vrf, "ipv4", "conf/all/rp_filter")) == STRICT_RP_FILTER;
}

static void check_provider(const struct antd_provider *provider, json_object *warnings,
			   json_object *states)
{
	static const char *const what[] = { [ANT_UP] = "uploads", [ANT_DOWN] = "downloads" };
	const struct ant_uplink_config *config = &provider->config;
	const char *name = antd_provider_name(provider);

	if (!config->routed[ANT_IPV4] && !config->routed[ANT_IPV6])
		json_array_string_addf(
			states, "Interface %s: the uplink has no carrier or no default route",
			name);
	else if (provider->configured && !config->target_count)
		json_array_string_addf(
			warnings,
			"Interface %s: the uplink has no gateway to ping, and so is not measured: name an address with default-information track",
			name);
	ant_each_family (family)
		check_service(&provider->services[family], warnings, states);
	ant_each_direction (direction)
		if (provider->shaping[direction].trouble)
			json_array_string_addf(warnings, "Interface %s: %s are not shaped: %s",
					       name, what[direction],
					       provider->shaping[direction].trouble);
	if (config->tracked[ANT_IPV4] && filters_strictly(provider))
		json_array_string_addf(
			warnings,
			"Interface %s: a strict reverse path filter drops the answers to pings while the uplink is unused: sysctl -w net/ipv4/conf/%s/rp_filter=2",
			name, name);
}

static bool is_unused(const struct antd_instance *instance, const struct antd_default *route)
{
	const struct interface *ifp = if_lookup_by_index(route->ifindex, instance->vrf->vrf_id);
	const struct antd_default *earlier = antd_defaults(instance);

	while (earlier->ifindex != route->ifindex)
		earlier++;
	return earlier == route && ifp && !antd_provider_find(instance, route->ifindex) &&
	       !((const struct antd_interface *)ifp->info)->settings.enable;
}

void antd_providers_warn(const struct antd_instance *instance, json_object *warnings,
			 json_object *states)
{
	const struct antd_providers *providers = instance->providers;
	const struct antd_default *route;

	antd_each_provider (instance, provider)
		check_provider(provider, warnings, states);
	ant_each_family (family) {
		const struct antd_choice *choice = &providers->choices[family];

		if (choice->trouble || choice->failed)
			json_array_string_addf(warnings,
					       "Only one uplink at a time is used for %s: %s",
					       family_name(family),
					       choice->trouble ?: "the kernel refused their group");
	}
	if (providers->has_too_many)
		json_array_string_addf(warnings, "Only the first %d uplinks are used",
				       ANTD_BPF_MAX_UPLINKS);
	darr_foreach_p (antd_defaults(instance), route)
		if (darr_len(providers->all) && !providers->has_too_many &&
		    is_unused(instance, route))
			json_array_string_addf(
				warnings,
				"Interface %s has a default route that antd does not use: to share the traffic, give each provider's interface ant-routing uplink",
				ifindex2ifname(route->ifindex, instance->vrf->vrf_id));
}
