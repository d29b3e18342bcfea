// SPDX-License-Identifier: GPL-2.0-or-later
/* One `router ant-routing`: the engine of a VRF, and all that feeds it. */
#ifndef ANTD_DAEMON_CORE_INSTANCE_H
#define ANTD_DAEMON_CORE_INSTANCE_H

#include "lib/vrf.h"

#include "antd/engine/model.h"
#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/counters.h"
#include "antd/daemon/core/settings.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/punt.h"
#include "antd/daemon/zebra/restart.h"
#include "antd/daemon/zebra/route.h"

PREDECL_DLIST(antd_instances);

struct antd_instance {
	struct antd_instances_item item;
	char *vrf_name;
	struct antd_settings settings;

	/* Both are NULL unless the protocol runs; `obstacle` then says why it does not. */
	struct ant_engine *engine;
	struct vrf *vrf;
	const char *obstacle;
	bool id_is_configured;
	ant_time_t deadline;
	struct event *t_update, *t_engine, *t_health;

	struct antd_interface **links; /* darr: the interfaces that the engine knows */
	struct antd_groups groups;
	struct antd_routes routes;
	struct antd_origins origins;
	struct mnl_socket *netlink; /* for requests */
	struct antd_sensor *sensor;
	struct antd_sampler *sampler;
	struct antd_restart restart;
	struct antd_punt punt;

	struct antd_counters counters;
	ant_time_t id_conflict;	      /* when a duplicate router id last showed */
	uint32_t logged_warnings;     /* a hash of them */
	struct json_object *snapshot; /* of the state, while the northbound walks it */
};

DECLARE_DLIST(antd_instances, struct antd_instance, item);
extern struct antd_instances_head antd_instances;

struct antd_instance *antd_instance_find(const char *vrf_name);
/* NULL unless the protocol runs in that VRF. */
struct antd_instance *antd_instance_running(vrf_id_t vrf_id);

/* Creates the instance if need be, and takes over what `settings` points to. */
void antd_instance_configure(const char *vrf_name, const struct antd_settings *settings);
void antd_instance_delete(struct antd_instance *instance);

/* Soon starts, stops or restarts the protocol, as the settings, the VRF and the router id ask. */
void antd_instance_review(struct antd_instance *instance);
/* Stops without telling the neighbours. */
void antd_instance_halt(struct antd_instance *instance, const char *obstacle);
void antd_instances_router_id(vrf_id_t vrf_id, struct in_addr router_id);

void antd_vrfs_init(void);
void antd_instances_terminate(void);

#endif
