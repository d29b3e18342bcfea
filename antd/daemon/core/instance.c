// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/printfrr.h"

#include "antd/daemon/core/instance.h"

DEFINE_HOOK(antd_engine_due, (struct antd_instance * instance, bool timed_out),
	    (instance, timed_out));

struct antd_instances_head antd_instances = INIT_DLIST(antd_instances);

struct antd_instance *antd_instance_find(const char *vrf_name)
{
	struct antd_instance *instance;

	frr_each (antd_instances, &antd_instances, instance)
		if (strmatch(instance->vrf_name, vrf_name))
			return instance;
	return NULL;
}

struct antd_instance *antd_instance_running(vrf_id_t vrf_id)
{
	struct antd_instance *instance;

	frr_each (antd_instances, &antd_instances, instance)
		if (instance->engine && instance->vrf->vrf_id == vrf_id)
			return instance;
	return NULL;
}

void antd_instance_wake(struct antd_instance *instance, bool timed_out)
{
	hook_call(antd_engine_due, instance, timed_out);
}

static void on_deadline(struct event *event)
{
	antd_instance_wake(EVENT_ARG(event), false);
}

void antd_instance_schedule(struct antd_instance *instance)
{
	ant_time_t deadline = ant_engine_deadline(instance->engine), wait;

	if (instance->t_engine && deadline >= instance->deadline)
		return;
	event_cancel(&instance->t_engine);
	if (deadline == ANT_NEVER)
		return;

	instance->deadline = deadline;
	wait = deadline - ant_sooner(deadline, antd_now());
	event_add_timer_tv(master, on_deadline, instance,
			   (&(struct timeval){ wait / ANT_SECOND, wait % ANT_SECOND }),
			   &instance->t_engine);
}

struct antd_neighbor_text antd_neighbor_text(const struct ant_neighbor *neighbor)
{
	const char *name = neighbor->hostname.text;
	struct antd_neighbor_text both;

	snprintfrr(both.text, sizeof(both.text), "%pI4%s%s%s",
		   &(struct in_addr){ htonl(neighbor->router_id) }, *name ? " (" : "", name,
		   *name ? ")" : "");
	return both;
}
