// SPDX-License-Identifier: GPL-2.0-or-later
/* One `router ant-routing`: the engine of a VRF, and all that feeds it. */
#ifndef ANTD_DAEMON_CORE_INSTANCE_H
#define ANTD_DAEMON_CORE_INSTANCE_H

#include "lib/vrf.h"

#include "antd/engine/model.h"
#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/counters.h"
#include "antd/daemon/core/settings.h"

PREDECL_DLIST(antd_instances);

/* Outlives a restart of the protocol. Only identity.c writes to it. */
struct antd_identity {
	uint32_t chosen; /* 0 if the id is configured */
	ant_time_t awaited, settled_until;
};

struct antd_instance {
	struct antd_instances_item item;
	char *vrf_name;
	struct antd_settings settings;

	/* Both are NULL unless the protocol runs; `obstacle` then says why it does not. */
	struct ant_engine *engine;
	struct vrf *vrf;
	const char *obstacle;
	struct antd_identity identity;
	ant_time_t deadline;
	struct event *t_update, *t_engine;

	struct antd_interface **links; /* darr: the interfaces that the engine knows */
	struct mnl_socket *netlink;    /* for requests */
	struct antd_counters counters;
	struct antd_event *events; /* darr, oldest first; it outlives a restart of the protocol */
	uint64_t event_count;

	/* Each part exists while the protocol runs, and only its own folder writes to it. */
	struct antd_resolver *resolver;
	struct antd_echo *echoes; /* one for each family */
	struct antd_devices *devices;
	struct antd_datapath *datapath; /* or NULL, and then `datapath_failure` says why */
	char datapath_failure[160];
	struct antd_watchdog *watchdog;
	struct antd_uplinks *uplinks;
	struct antd_forwarding *forwarding;
	int boomerang_fd; /* or -1 */
	struct antd_sampler *sampler;
	struct antd_steer *steer;
	struct antd_groups *groups;
	struct antd_routes *routes;
	struct antd_flush *flush;
	struct antd_retry *retry;
	struct antd_rivals *rivals;
	struct antd_capture *capture;
	struct antd_providers *providers;
	struct antd_origins *origins;
	struct antd_restart *restart;
	struct antd_trap *trap;
	struct antd_health *health;

	/* This is set only while the northbound walks the operational state. */
	struct json_object *snapshot;
};

DECLARE_DLIST(antd_instances, struct antd_instance, item);
extern struct antd_instances_head antd_instances;

struct antd_instance *antd_instance_find(const char *vrf_name);
/* NULL unless the protocol runs in that VRF. */
struct antd_instance *antd_instance_running(vrf_id_t vrf_id);

struct antd_neighbor_text {
	char text[INET_ADDRSTRLEN + sizeof(" ()") + ANT_MAX_NAME];
};

/* For messages: its router id, and its host name if that is known. */
struct antd_neighbor_text antd_neighbor_text(const struct ant_neighbor *neighbor);

/* Call this after each call into the engine, since that may have moved the engine's deadline. */
void antd_instance_schedule(struct antd_instance *instance);
/* Runs the engine now: at its deadline, or because the watchdog has timed out. */
void antd_instance_wake(struct antd_instance *instance, bool timed_out);
DECLARE_HOOK(antd_engine_due, (struct antd_instance * instance, bool timed_out),
	     (instance, timed_out));

#endif
