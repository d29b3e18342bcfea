// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>

#include "lib/json.h"

#include "antd/daemon/bpf/datapath.h"
#include "antd/daemon/bpf/watchdog.h"
#include "antd/daemon/core/chore.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/history.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/driver.h"
#include "antd/daemon/health.h"
#include "antd/daemon/identity.h"
#include "antd/daemon/instance.h"
#include "antd/daemon/interface.h"
#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/net/echo.h"
#include "antd/daemon/net/resolver.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/forwarding.h"
#include "antd/daemon/sense/sampler.h"
#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/sense/uplink.h"
#include "antd/daemon/steer/steer.h"
#include "antd/daemon/trap.h"
#include "antd/daemon/uplink/uplinks.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/repair.h"
#include "antd/daemon/zebra/restart.h"
#include "antd/daemon/zebra/retry.h"
#include "antd/daemon/zebra/rival.h"
#include "antd/daemon/zebra/route.h"
#include "antd/daemon/zebra/zebra.h"

DEFINE_MTYPE_STATIC(ANTD, INSTANCE, "Ant routing instance");
DEFINE_MTYPE_STATIC(ANTD, VRF_INFO, "Ant routing VRF");

struct vrf_info {
	uint32_t router_id; /* zebra's */
};

static void start(struct antd_instance *instance, struct vrf *vrf, uint32_t router_id)
{
	instance->vrf = vrf;
	instance->obstacle = NULL;
	antd_history_addf(instance, ANT_RECORD_ROUTER, "ant-routing started, with router id %pI4",
			  &(struct in_addr){ htonl(router_id) });

	instance->netlink = antd_netlink_open(vrf->vrf_id, 0);
	antd_health_start(instance);
	antd_resolver_start(instance);
	antd_echo_start(instance);
	antd_sensor_start(instance);
	antd_datapath_start(instance);
	antd_counts_start(instance);
	antd_watchdog_start(instance);
	antd_uplinks_start(instance);
	antd_forwarding_start(instance);
	antd_boomerang_start(instance);
	antd_sampler_start(instance);
	antd_steer_start(instance);
	antd_groups_start(instance);
	antd_repair_watch(instance);
	antd_routes_start(instance);
	antd_retry_start(instance);
	antd_rivals_start(instance);
	antd_capture_start(instance);
	antd_origins_start(instance);
	antd_providers_start(instance);
	antd_restart_start(instance);
	antd_driver_start(instance, router_id);
	antd_interfaces_update(vrf);
	antd_trap_start(instance);
}

void antd_instance_halt(struct antd_instance *instance, const char *obstacle, bool may_return)
{
	struct vrf *vrf = instance->vrf;
	bool holding;

	instance->obstacle = obstacle;
	if (!instance->engine)
		return;

	antd_history_addf(instance, ANT_RECORD_ROUTER, "ant-routing stopped: %s", obstacle);
	antd_rivals_stop(instance);
	antd_retry_stop(instance);
	antd_providers_stop(instance);
	holding = antd_steer_stop(instance);
	antd_routes_stop(instance);
	antd_capture_stop(instance);
	antd_trap_stop(instance);
	antd_repair_unwatch(instance);
	antd_groups_stop(instance);
	antd_restart_stop(instance);
	antd_providers_restore(instance);
	antd_origins_stop(instance);
	antd_driver_stop(instance);
	antd_interfaces_update(vrf);
	antd_sampler_stop(instance);
	antd_uplinks_stop(instance);
	antd_boomerang_stop(instance);
	antd_forwarding_stop(instance);
	antd_watchdog_stop(instance);
	antd_datapath_stop(instance, may_return && holding);
	antd_sensor_stop(instance);
	antd_echo_stop(instance);
	antd_resolver_stop(instance);
	antd_netlink_close(&instance->netlink);
	antd_health_stop(instance);
	instance->vrf = NULL;
}

static void stop(struct antd_instance *instance, const char *obstacle, bool may_return)
{
	if (instance->engine)
		antd_restart_leave(instance);
	antd_instance_halt(instance, obstacle, may_return);
}

static const char *find_obstacle(const struct antd_instance *instance, const struct vrf *vrf)
{
	if (antd_zebra_keeps_routes())
		return "restarting";
	if (instance->settings.shutdown && (!instance->engine || instance->engine->drained))
		return "shut down";
	if (!vrf || !vrf_is_enabled((struct vrf *)vrf))
		return "waiting for the VRF";
	return NULL;
}

static void on_review(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct vrf *vrf = vrf_lookup_by_name(instance->vrf_name);
	const char *obstacle = find_obstacle(instance, vrf);
	uint32_t router_id;

	if (obstacle) {
		stop(instance, obstacle, false);
		return;
	}

	router_id = antd_identity_choose(instance, ((struct vrf_info *)vrf->info)->router_id);
	if (!router_id) {
		stop(instance, "waiting for a router id", false);
		event_add_timer(master, on_review, instance, ANTD_ID_PATIENCE / ANT_SECOND,
				&instance->t_update);
		return;
	}
	if (instance->engine && instance->engine->options.router_id != router_id)
		stop(instance, "the router id changed", true);
	if (!instance->engine)
		start(instance, vrf, router_id);
}

void antd_instance_review(struct antd_instance *instance)
{
	event_cancel(&instance->t_update);
	event_add_event(master, on_review, instance, 0, &instance->t_update);
}

static struct antd_instance *instance_get(const char *vrf_name)
{
	struct antd_instance *instance = antd_instance_find(vrf_name);

	if (instance)
		return instance;
	instance = XCALLOC(MTYPE_INSTANCE, sizeof(*instance));
	instance->vrf_name = XSTRDUP(MTYPE_INSTANCE, vrf_name);
	instance->obstacle = "starting";
	antd_instances_add_tail(&antd_instances, instance);
	return instance;
}

void antd_instance_configure(const char *vrf_name, const struct antd_settings *settings)
{
	struct antd_instance *instance = instance_get(vrf_name);
	struct antd_settings *own = &instance->settings;
	/* NOLINTBEGIN: the settings are read into zeroed memory, so their padding is equal. */
	bool export_changed = memcmp(&own->export, &settings->export, sizeof(own->export));
	bool import_changed = memcmp(&own->import, &settings->import, sizeof(own->import));
	/* NOLINTEND */

	darr_free(own->networks);
	memcpy(own, settings, sizeof(*own));
	antd_instance_review(instance);
	if (!instance->engine)
		return;

	ant_engine_configure(instance->engine, &own->engine, antd_now());
	antd_trap_review(instance);
	antd_providers_review(instance, NULL);
	antd_steer_review(instance);
	antd_origins_review(instance, export_changed);
	if (import_changed)
		antd_routes_resend(instance);
	antd_instance_schedule(instance);
}

void antd_instance_delete(struct antd_instance *instance)
{
	stop(instance, "no longer wanted", false);
	event_cancel(&instance->t_update);
	antd_instances_del(&antd_instances, instance);
	json_object_put(instance->snapshot);
	antd_history_free(instance);
	darr_free(instance->links);
	darr_free(instance->settings.networks);
	XFREE(MTYPE_INSTANCE, instance->vrf_name);
	XFREE(MTYPE_INSTANCE, instance);
}

static void review_vrf(const struct vrf *vrf)
{
	struct antd_instance *instance = antd_instance_find(vrf->name);

	if (instance)
		antd_instance_review(instance);
}

void antd_instances_router_id(vrf_id_t vrf_id, struct in_addr router_id)
{
	struct vrf *vrf = vrf_lookup_by_id(vrf_id);

	if (!vrf)
		return;
	((struct vrf_info *)vrf->info)->router_id = ntohl(router_id.s_addr);
	review_vrf(vrf);
}

static int on_vrf_new(struct vrf *vrf)
{
	vrf->info = XCALLOC(MTYPE_VRF_INFO, sizeof(struct vrf_info));
	return 0;
}

static int on_vrf_enable(struct vrf *vrf)
{
	antd_zebra_register_vrf(vrf);
	review_vrf(vrf);
	return 0;
}

static int on_vrf_disable(struct vrf *vrf)
{
	struct antd_instance *instance = antd_instance_find(vrf->name);

	if (instance)
		stop(instance, "waiting for the VRF", false);
	return 0;
}

static int on_vrf_delete(struct vrf *vrf)
{
	XFREE(MTYPE_VRF_INFO, vrf->info);
	return 0;
}

void antd_vrfs_init(void)
{
	vrf_init(on_vrf_new, on_vrf_enable, on_vrf_disable, on_vrf_delete);
}

void antd_instances_terminate(void)
{
	struct antd_instance *instance;

	while ((instance = antd_instances_first(&antd_instances))) {
		/* A stop cannot be told from the first half of a restart. */
		stop(instance, "antd is exiting", true);
		antd_instance_delete(instance);
	}
	antd_chores_finish();
}
