// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/source.h"
#include "antd/daemon/steer/state.h"
#include "antd/daemon/uplink/choice.h"
#include "antd/daemon/uplink/conntrack.h"
#include "antd/daemon/uplink/defaults.h"
#include "antd/daemon/uplink/hashing.h"
#include "antd/daemon/uplink/probes.h"
#include "antd/daemon/uplink/shaping.h"
#include "antd/daemon/uplink/sides.h"
#include "antd/daemon/uplink/survey.h"
#include "antd/daemon/uplink/uplinks.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/queue.h"

DEFINE_MTYPE_STATIC(ANTD, PROVIDERS, "Ant routing uplinks");

#define REVIEW_SECONDS 1

static void on_review(struct event *event);

/* Following the engine. */

static void follow_use(struct antd_service *service, bool is_used)
{
	struct antd_instance *instance = service->provider->instance;

	if (is_used == service->was_used)
		return;
	service->was_used = is_used;
	service->was_unused |= !is_used;
	if (!is_used)
		antd_conntrack_leave(instance, &service->subnet, service->provider->ifindex);
	else if (service->was_unused)
		antd_conntrack_return(instance);
}

static bool carries_source(const struct antd_instance *instance, const struct antd_default *route)
{
	const struct antd_provider *provider = antd_provider_find(instance, route->ifindex);

	return provider && route->source.prefixlen &&
	       route->source.prefixlen <= ANT_LONGEST_SOURCE && provider->config.routed[ANT_IPV6] &&
	       antd_provider_model(provider)->access[ANT_IPV6].state != ANT_UPLINK_DOWN;
}

/* The default routes that the router has by its uplinks: for every source, and for some. */
static void offer_routes(struct antd_instance *instance)
{
	struct antd_own_default *offered = NULL, *own;
	const struct antd_default *route;

	darr_foreach_p (antd_defaults(instance), route) {
		const struct antd_provider *provider = antd_provider_find(instance, route->ifindex);
		bool is_general = provider && provider->configured && !route->source.prefixlen;

		if (!is_general && !carries_source(instance, route))
			continue;
		own = darr_appendz(offered);
		own->prefix.family = antd_address_family(route->family);
		if (!is_general)
			own->prefix = ant_claim_for_source(&route->source);
		own->hop = antd_provider_hop(provider, &route->gateway, route->family);
	}
	if (antd_routes_set_own_defaults(instance, offered))
		antd_origins_review(instance, false);
}

static void follow_gateway(struct antd_instance *instance, enum ant_family family)
{
	struct ant_gateway *earlier = &instance->providers->gateways[family];
	struct ant_gateway gateway = instance->engine->uplinks->gateways[family];

	if (gateway.penalty != earlier->penalty || gateway.withdrawn != earlier->withdrawn)
		antd_origins_review_default(instance, antd_address_family(family));
	if (gateway.detours != earlier->detours)
		antd_routes_set_detour(instance, family, gateway.detours);
	*earlier = gateway;
}

static void follow(struct antd_instance *instance, bool thorough)
{
	antd_each_provider (instance, provider) {
		const struct ant_uplink *uplink = antd_provider_model(provider);

		antd_shaping_follow(provider);
		ant_each_family (family)
			follow_use(&provider->services[family], uplink->access[family].keeps_flows);
	}
	ant_each_family (family) {
		antd_choice_review(instance, family, thorough);
		follow_gateway(instance, family);
	}
	offer_routes(instance);
}

static void on_follow(struct event *event)
{
	follow(EVENT_ARG(event), false);
}

void antd_providers_changed(void *arg)
{
	struct antd_instance *instance = arg;

	if (instance->providers)
		event_add_event(master, on_follow, instance, 0, &instance->providers->t_follow);
}

/*
 * No packet may be routed by the group before the BPF program is in place and knows the group's
 * buckets. The kernel would hash open connections to other uplinks, which breaks them.
 */
static void use_group(struct antd_instance *instance, enum ant_family family)
{
	struct antd_choice *choice = &instance->providers->choices[family];

	choice->is_in_use =
		choice->group && (choice->is_in_use || !antd_sides_are_awaited(instance));
	antd_routes_set_uplinks(instance, family, choice->is_in_use ? choice->group : 0);
}

void antd_providers_confirm(struct antd_instance *instance, enum ant_family family, bool installed)
{
	antd_choice_confirm(instance, family, installed);
	antd_sides_review(instance);
	use_group(instance, family);
	antd_providers_changed(instance);
}

/* Following the kernel and the settings. */

static void watch_translation(struct antd_service *service)
{
	struct antd_instance *instance = service->provider->instance;
	struct antd_bpf_tally tally;

	if (!antd_probes_tally(service, &tally))
		return;
	if (tally.untranslated > service->untranslated && !antd_conntrack_is_sweeping(instance))
		service->leaked = antd_now();
	service->untranslated = tally.untranslated;
	if (tally.translated && !service->translates && service->was_unused)
		antd_conntrack_return(instance);
	service->translates |= tally.translated > 0;
}

static void retire(struct antd_provider *provider)
{
	antd_shaping_review(provider, false);
	antd_provider_free(provider);
}

static void review_providers(struct antd_instance *instance)
{
	struct antd_providers *providers = instance->providers;

	for (size_t i = darr_len(providers->all); i--;) {
		struct antd_provider *provider = providers->all[i];
		const struct interface *ifp = antd_provider_interface(provider);
		const struct antd_interface *link = ifp ? ifp->info : NULL;

		ant_each_family (family) {
			struct antd_service *service = &provider->services[family];

			watch_translation(service);
			if (!ifp || (service->earlier_subnet.family &&
				     !prefix_same(&service->subnet, &service->earlier_subnet)))
				antd_conntrack_leave(instance, &service->earlier_subnet, 0);
			else if (!provider->is_current)
				antd_conntrack_leave(instance, &service->subnet, provider->ifindex);
			service->earlier_subnet = service->subnet;
		}
		if (provider->is_current && link)
			antd_shaping_review(provider, link->settings.shape && !link->instance);
		else
			retire(provider);
	}
}

static void on_review(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_providers *providers = instance->providers;
	const struct antd_bpf_steering *steering = &instance->steer->steering;
	bool is_needed = antd_survey_is_needed(instance);
	bool was_in_use = darr_len(providers->all) || steering->has_sides;

	antd_defaults_watch(instance, is_needed);
	antd_survey(instance);
	review_providers(instance);
	follow(instance, true);
	antd_sides_review(instance);
	ant_each_family (family)
		if (providers->choices[family].group)
			use_group(instance, family);
	if (!providers->has_swept_ifbs && instance->engine->phase == ANT_SETTLED) {
		antd_shaping_sweep(instance);
		providers->has_swept_ifbs = true;
	}
	if (is_needed || !providers->has_swept_ifbs || steering->resuming || was_in_use)
		event_add_timer(master, on_review, instance, REVIEW_SECONDS, &providers->t_review);
}

void antd_providers_review(struct antd_instance *instance, const struct interface *ifp)
{
	const struct antd_interface *link = ifp ? ifp->info : NULL;

	if (!instance->providers)
		return;
	if (link && (link->settings.uplink || antd_provider_find(instance, ifp->ifindex)))
		antd_defaults_read_again(instance);
	else if (link && !instance->steer->steering.has_sides)
		return;
	event_cancel(&instance->providers->t_review);
	event_add_timer_msec(master, on_review, instance, 0, &instance->providers->t_review);
}

bool antd_providers_set_hashing(const struct antd_instance *instance, enum ant_family family)
{
	return instance->providers->choices[family].hops.count;
}

void antd_providers_start(struct antd_instance *instance)
{
	instance->providers = XCALLOC(MTYPE_PROVIDERS, sizeof(*instance->providers));
	antd_defaults_start(instance, on_review);
	antd_sides_start(instance);
	antd_choice_start(instance);
	antd_providers_review(instance, NULL);
}

void antd_providers_stop(struct antd_instance *instance)
{
	struct antd_providers *providers = instance->providers;

	while (darr_len(providers->all))
		retire(providers->all[0]);
	antd_conntrack_stop(instance);
	antd_choice_stop(instance);
	antd_sides_stop(instance);
	antd_defaults_stop(instance);
	event_cancel(&providers->t_review);
	event_cancel(&providers->t_follow);
	darr_free(providers->all);
	XFREE(MTYPE_PROVIDERS, instance->providers);
}

void antd_providers_restore(struct antd_instance *instance)
{
	ant_each_family (family)
		if (!antd_zebra_keeps_routes())
			antd_hashing_release(instance, family);
}
