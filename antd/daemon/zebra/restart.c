// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/core/statefile.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/nexthop.h"
#include "antd/daemon/zebra/queue.h"
#include "antd/daemon/zebra/restart.h"

DEFINE_MTYPE_STATIC(ANTD, RESTART, "Ant routing restart");
DEFINE_HOOK(antd_suspended, (struct antd_instance * instance), (instance));

/* How long zebra is given to remove the stale routes. */
#define SWEEP_SECONDS 3

static bool save(const struct antd_instance *instance, const struct antd_statefile *saved)
{
	char path[PATH_MAX];

	antd_statefile_path(path, instance->vrf_name, instance->engine->options.router_id);
	if (antd_statefile_write(path, saved))
		return true;
	flog_warn(EC_ANT_RESTART, "Cannot write %s: %m", path);
	return false;
}

void antd_restart_note_use(struct antd_instance *instance)
{
	if (!instance->restart->noted)
		save(instance, &(struct antd_statefile){});
	instance->restart->noted = true;
}

void antd_restart_leave(struct antd_instance *instance)
{
	struct antd_statefile saved = { .expires = antd_now() + ANTD_DEFAULT_GRACE * ANT_SECOND,
					.stopped = true };

	saved.state = ant_engine_suspend(instance->engine, 0, &saved.length, antd_now());
	if (saved.state)
		save(instance, &saved);
	antd_statefile_clear(&saved);
}

static void tell_zebra(const struct antd_instance *instance, enum zserv_client_capabilities what,
		       afi_t afi, uint32_t grace)
{
	struct zapi_cap message = { .cap = what,
				    .stale_removal_time = grace,
				    .afi = afi,
				    .safi = SAFI_UNICAST,
				    .vrf_id = instance->vrf->vrf_id };

	zclient_capabilities_send(ZEBRA_CLIENT_CAPABILITIES, antd_zclient, &message);
}

/* From here on, zebra again removes the routes if antd dies. */
static void on_swept(struct event *event)
{
	const struct antd_instance *instance = EVENT_ARG(event);

	tell_zebra(instance, ZEBRA_CLIENT_GR_DISABLE, AFI_IP, 0);
	zlog_info("Graceful restart of VRF %s is over", instance->vrf_name);
}

static void remove_stale_routes(struct antd_instance *instance)
{
	struct antd_restart *restart = instance->restart;
	const uint32_t *id;

	tell_zebra(instance, ZEBRA_CLIENT_ROUTE_UPDATE_COMPLETE, AFI_IP, 0);
	tell_zebra(instance, ZEBRA_CLIENT_ROUTE_UPDATE_COMPLETE, AFI_IP6, 0);
	darr_foreach_p (restart->old_groups, id)
		if (!antd_group_find(*id))
			antd_nexthop_delete_group(*id);
	darr_free(restart->old_groups);
	restart->routes_kept = false;
}

static void on_finish(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	if (darr_len(instance->routes->queue) || !antd_zebra_is_connected()) {
		event_add_timer(master, on_finish, instance, 1, &instance->restart->t_finish);
		return;
	}
	remove_stale_routes(instance);
	event_add_timer(master, on_swept, instance, SWEEP_SECONDS, &instance->restart->t_finish);
}

void antd_restart_settled(struct antd_instance *instance)
{
	if (instance->restart->routes_kept)
		event_add_event(master, on_finish, instance, 0, &instance->restart->t_finish);
}

static const char *resume_from(struct antd_instance *instance, struct antd_statefile *saved)
{
	instance->restart->routes_kept = !saved->stopped;
	instance->restart->old_groups = saved->groups;
	saved->groups = NULL;

	/* The state must never be used twice. */
	if (!save(instance, &(struct antd_statefile){}))
		return "it cannot be overwritten";
	if (saved->expires < antd_now())
		return saved->stopped ? NULL : "the grace period is over";
	return ant_engine_resume(instance->engine, saved->state, saved->length);
}

void antd_restart_resume(struct antd_instance *instance)
{
	struct antd_statefile saved;
	const char *trouble;
	char path[PATH_MAX];

	antd_statefile_path(path, instance->vrf_name, instance->engine->options.router_id);
	trouble = antd_statefile_read(path, &saved);
	if (saved.state)
		trouble = resume_from(instance, &saved);
	antd_statefile_clear(&saved);
	if (!trouble)
		return;
	flog_warn(EC_ANT_RESTART, "Not resuming from %s: %s", path, trouble);
	antd_restart_settled(instance);
}

void antd_restart_start(struct antd_instance *instance)
{
	instance->restart = XCALLOC(MTYPE_RESTART, sizeof(*instance->restart));
}

void antd_restart_stop(struct antd_instance *instance)
{
	if (instance->restart->routes_kept && !antd_zebra_keeps_routes())
		remove_stale_routes(instance);
	darr_free(instance->restart->old_groups);
	event_cancel(&instance->restart->t_finish);
	XFREE(MTYPE_RESTART, instance->restart);
}

static void suspend(struct antd_instance *instance, uint32_t grace)
{
	struct antd_statefile saved = { .expires = antd_now() + grace * ANT_SECOND };
	struct antd_path *path;

	frr_each (antd_paths, &instance->groups->paths, path)
		antd_each_group (path, group)
			if (group->id)
				darr_push(saved.groups, group->id);
	saved.state =
		ant_engine_suspend(instance->engine, grace * ANT_SECOND, &saved.length, antd_now());
	save(instance, &saved);
	if (saved.state)
		tell_zebra(instance, ZEBRA_CLIENT_GR_CAPABILITIES, AFI_IP, grace);
	antd_statefile_clear(&saved);
	hook_call(antd_suspended, instance);
}

static const char *find_objection(const struct antd_instance *instance)
{
	if (instance->restart->routes_kept || instance->restart->t_finish)
		return "the last one is not over";
	if (darr_len(instance->routes->queue) || antd_zclient->t_write)
		return "routes are still on their way to zebra";
	if (!antd_zebra_is_connected())
		return "zebra is not running";
	if (!save(instance, &(struct antd_statefile){}))
		return "the state file cannot be written";
	return NULL;
}

const char *antd_restart_objection(void)
{
	struct antd_instance *instance;

	frr_each (antd_instances, &antd_instances, instance) {
		const char *objection = instance->engine ? find_objection(instance) : NULL;

		if (objection)
			return objection;
	}
	return NULL;
}

void antd_restart_suspend(uint32_t grace)
{
	struct antd_instance *instance;

	antd_zebra_keep_routes();
	frr_each (antd_instances, &antd_instances, instance)
		if (instance->engine)
			suspend(instance, grace);
}
