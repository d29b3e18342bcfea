// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/bpf/datapath.h"
#include "antd/daemon/core/chore.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/interface.h"
#include "antd/daemon/net/address.h"
#include "antd/daemon/net/keys.h"
#include "antd/daemon/net/recursion.h"
#include "antd/daemon/net/transport.h"
#include "antd/daemon/pattern.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/forwarding.h"
#include "antd/daemon/sense/sampler.h"
#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/uplink/uplinks.h"
#include "antd/daemon/zebra/bfd.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/repair.h"

DEFINE_MTYPE_STATIC(ANTD, INTERFACE, "Ant routing interface");

#define DRAIN_TIME (3 * ANT_SECOND)
#define RETRY_MS 1000

static void link_stop(struct antd_interface *link)
{
	struct antd_instance *instance = link->instance;
	size_t index = 0;

	if (!instance)
		return;
	if (instance->engine) {
		ant_engine_link_remove(instance->engine, link->link_id, antd_now());
		antd_instance_schedule(instance);
	}

	antd_bfd_stop(link);
	antd_sampler_detach(link);
	antd_counts_detach(link);
	antd_sensor_forget(instance, link->link_id);
	antd_transport_close(link);
	antd_keys_stop(link);
	antd_recursion_stop(link);

	while (instance->links[index] != link)
		index++;
	darr_remove(instance->links, index);
	link->instance = NULL;
	link->config.shaped = false;
	link->drained = 0;
}

/*
 * Detaches the BPF program. This is not done for an interface that is merely down, because it takes
 * long and would have to be undone when the interface comes up.
 */
static void unhook(struct antd_interface *link)
{
	struct antd_instance *instance = antd_instance_running(link->hooked_vrf);

	if (link->hooked && instance && instance->datapath)
		antd_datapath_detach(instance->datapath, link->hooked);
	link->hooked = 0;
}

static void link_start(struct antd_interface *link, struct antd_instance *instance)
{
	link->instance = instance;
	link->link_id = link->ifp->ifindex;
	darr_push(instance->links, link);
	link->hooked = link->link_id;
	link->hooked_vrf = instance->vrf->vrf_id;
	antd_counts_attach(link);
	antd_sampler_attach(link);
	antd_bfd_start(link);
	antd_capture_review(instance);
}

static void link_configure(struct antd_interface *link)
{
	const struct antd_interface_settings *settings = &link->settings;

	if (!settings->shutdown)
		link->drained = 0;
	else if (!link->drained)
		link->drained = antd_now() + DRAIN_TIME;

	link->config.cost_us = settings->cost_us;
	link->config.draining = settings->drain || settings->shutdown;
	link->config.mtu = link->ifp->mtu;
	antd_forwarding_update(link);
	ant_engine_link_set(link->instance->engine, link->link_id, &link->config, antd_now());
	antd_keys_load(link);
	antd_bfd_review(link);
	antd_instance_schedule(link->instance);
}

/*
 * Returns why the interface cannot be a link, or NULL. antd is told when any of these causes
 * changes, so it need not try again by itself.
 */
static const char *find_obstacle(const struct antd_interface *link,
				 const struct antd_instance *instance)
{
	struct interface *ifp = link->ifp;

	if (link->settings.uplink)
		return "uplink";
	if (!link->settings.enable)
		return "not enabled";
	if (antd_pattern_is_one(ifp))
		return "pattern";
	if (ifp->ifindex == IFINDEX_INTERNAL)
		return "no such interface";
	if (!instance)
		return "router ant-routing is not running";
	if (!if_is_operative(ifp))
		return if_is_up(ifp) ? "no carrier" : "down";
	if (link->settings.shutdown &&
	    (!link->instance || (link->drained && link->drained <= antd_now())))
		return "shut down";
	if (link->settings.passive || if_is_loopback(ifp))
		return "passive";
	return NULL;
}

static const char *explain_failure(struct antd_interface *link)
{
	/* A lack of descriptors gets one warning, however many links it stops. */
	link->lacks_descriptor = errno == EMFILE;
	if (link->lacks_descriptor)
		return "out of file descriptors";
	snprintfrr(link->failure, sizeof(link->failure), "cannot open the UDP socket: %m");
	antd_warn_limited(EC_ANT_SOCKET, "%s: %s", link->ifp->name, link->failure);
	return link->failure;
}

static const char *bring_up(struct antd_interface *link, struct antd_instance *instance)
{
	struct ipaddr earlier = link->config.source;
	const char *trouble = antd_address_choose(link, instance);

	/* The neighbours' addresses are of the old family. */
	if (link->config.source.ipa_type != earlier.ipa_type)
		link_stop(link);
	if (!trouble && !antd_transport_open(link))
		trouble = explain_failure(link);
	if (trouble) {
		link_stop(link);
		antd_transport_close(link);
		return trouble;
	}

	if (!link->instance)
		link_start(link, instance);
	link_configure(link);
	return NULL;
}

/*
 * Tells the engine how many links are configured. Neighbours may already be forwarding to an
 * interface on which antd cannot hear them yet (rule R4).
 */
static void expect_links(const struct antd_instance *instance)
{
	struct interface *ifp;
	size_t count = 0;

	FOR_ALL_INTERFACES (instance->vrf, ifp) {
		const struct antd_interface *link = ifp->info;

		count += link && link->settings.enable && !link->settings.passive &&
			 !link->settings.uplink && !link->settings.shutdown && !if_is_loopback(ifp);
	}
	ant_engine_expect_links(instance->engine, count);
}

static void on_update(struct event *event);

static void update(struct antd_interface *link)
{
	struct antd_instance *instance = antd_instance_running(link->ifp->vrf->vrf_id);
	bool was_uplink = link->settings.uplink;
	const char *status;

	antd_pattern_apply(link);
	status = find_obstacle(link, instance);
	link->lacks_descriptor = false;
	event_cancel(&link->t_update);
	if (instance && link->settings.enable && instance->engine->phase == ANT_QUIET)
		expect_links(instance);
	if (status || link->instance != instance || link->link_id != (uint32_t)link->ifp->ifindex) {
		link_stop(link);
		antd_transport_reset(link);
	}
	if ((status && if_is_operative(link->ifp)) || !link->settings.enable)
		unhook(link);
	if (!status) {
		status = bring_up(link, instance);
		if (status || link->drained)
			event_add_timer_msec(master, on_update, link, RETRY_MS, &link->t_update);
	}
	if (!status)
		status = link->config.draining ? "draining" : "up";

	if (status != link->status && link->settings.enable)
		DEBUGD(&antd_debug_events, "Interface %s: %s", link->ifp->name, status);
	link->status = status;
	if (!instance)
		return;
	antd_origins_review(instance, was_uplink != link->settings.uplink);
	antd_providers_review(instance, link->ifp);
}

static void on_update(struct event *event)
{
	update(EVENT_ARG(event));
}

void antd_interface_review(struct interface *ifp)
{
	struct antd_interface *link = ifp->info;

	event_cancel(&link->t_update);
	event_add_event(master, on_update, link, 0, &link->t_update);
}

void antd_interfaces_update(struct vrf *vrf)
{
	struct interface *ifp;

	FOR_ALL_INTERFACES (vrf, ifp)
		update(ifp->info);
}

static void review_all(void)
{
	struct interface *ifp;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_name_head, &vrfs_by_name)
		FOR_ALL_INTERFACES (vrf, ifp)
			antd_interface_review(ifp);
}

void antd_interface_configure(struct interface *ifp, const struct antd_interface_settings *settings)
{
	struct antd_interface *link = ifp->info;

	darr_free(link->own_settings.neighbors);
	link->own_settings = *settings;
	antd_pattern_note(link, false);
	antd_interface_review(ifp);
	if (antd_pattern_is_one(ifp))
		review_all();
}

static int on_new(struct interface *ifp)
{
	struct antd_interface *link = XCALLOC(MTYPE_INTERFACE, sizeof(*link));

	link->ifp = ifp;
	link->status = "not enabled";
	antd_transport_init(link);
	ifp->info = link;
	return 0;
}

static int on_change(struct interface *ifp)
{
	antd_interface_review(ifp);
	return 0;
}

/*
 * This acts at once and does not wait for a review. By then the interface might be up again, or
 * have been replaced by another.
 */
static int on_down(struct interface *ifp)
{
	struct antd_instance *instance = antd_instance_running(ifp->vrf->vrf_id);

	if (instance) {
		antd_repair_interface(instance, ifp->ifindex);
		antd_origins_review(instance, false);
	}
	link_stop(ifp->info);
	antd_chores_postpone();
	return on_change(ifp);
}

static int on_unreal(struct interface *ifp)
{
	unhook(ifp->info);
	return on_down(ifp);
}

static int on_delete(struct interface *ifp)
{
	struct antd_interface *link = ifp->info;

	link_stop(link);
	unhook(link);
	antd_pattern_note(link, true);
	if (antd_pattern_is_one(ifp))
		review_all();
	event_cancel(&link->t_update);
	darr_free(link->own_settings.neighbors);
	darr_free(link->settings.neighbors);
	antd_transport_fini(link);
	XFREE(MTYPE_INTERFACE, ifp->info);
	return 0;
}

void antd_interfaces_init(void)
{
	hook_register_prio(if_add, 0, on_new);
	hook_register_prio(if_del, 0, on_delete);
	hook_register_prio(if_real, 0, on_change);
	hook_register_prio(if_up, 0, on_change);
	hook_register_prio(if_down, 0, on_down);
	hook_register_prio(if_unreal, 0, on_unreal);
}
