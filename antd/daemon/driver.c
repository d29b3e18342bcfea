// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <poll.h>
#include <sys/random.h>

#include "antd/daemon/core/interface.h"
#include "antd/daemon/core/statefile.h"
#include "antd/daemon/driver.h"
#include "antd/daemon/events.h"
#include "antd/daemon/net/transport.h"
#include "antd/daemon/sense/sampler.h"
#include "antd/daemon/sense/sensor.h"

#define BREATH_INTERVAL (10 * ANT_MS)

static const struct ant_callbacks callbacks = {
	.send = antd_transport_send,
	.read_link = antd_sensor_read,
	.install = antd_groups_install,
	.route = antd_routes_changed,
	.event = antd_events_report,
};

static uint64_t unguessable_seed(void)
{
	uint64_t seed;

	while (getrandom(&seed, sizeof(seed), 0) != sizeof(seed))
		assert(errno == EINTR);
	return seed;
}

void antd_driver_start(struct antd_instance *instance, uint32_t router_id)
{
	struct ant_engine_options options = {
		.router_id = router_id,
		.seed = unguessable_seed(),
		.epoch = time(NULL),
		.cold_start = !antd_statefile_exists(instance->vrf_name),
		.callbacks = &callbacks,
		.arg = instance,
	};

	instance->engine = ant_engine_new(&options, &instance->settings.engine, antd_now());
	antd_restart_resume(instance);
	antd_driver_schedule(instance);
}

void antd_driver_stop(struct antd_instance *instance)
{
	event_cancel(&instance->t_engine);
	ant_engine_free(instance->engine);
	instance->engine = NULL;
}

static void run(struct antd_instance *instance)
{
	/* Asked first: a packet may send one neighbour's hello, and the rest should go too. */
	bool due = ant_engine_deadline(instance->engine) <= antd_now();
	ant_time_t now;

	/* With packets left unread, the neighbours would look silent. */
	antd_transport_poll(instance);
	now = antd_now();
	if (instance->engine->next_tick <= now)
		antd_sampler_collect(instance);
	if (due)
		ant_engine_run(instance->engine, now);
	antd_driver_schedule(instance);
}

static void on_deadline(struct event *event)
{
	run(EVENT_ARG(event));
}

void antd_driver_schedule(struct antd_instance *instance)
{
	ant_time_t deadline = ant_engine_deadline(instance->engine), wait;

	if (instance->t_engine && deadline >= instance->deadline)
		return;
	event_cancel(&instance->t_engine);
	if (deadline == ANT_NEVER)
		return;

	instance->deadline = deadline;
	wait = MAX(deadline - antd_now(), 0);
	event_add_timer_tv(master, on_deadline, instance,
			   (&(struct timeval){ wait / ANT_SECOND, wait % ANT_SECOND }),
			   &instance->t_engine);
}

void antd_driver_breathe(ant_time_t patience)
{
	static ant_time_t next;
	struct antd_instance *instance;

	if (patience)
		poll(NULL, 0, patience / ANT_MS);
	else if (antd_now() < next)
		return;

	frr_each (antd_instances, &antd_instances, instance)
		if (instance->engine)
			run(instance);
	next = antd_now() + BREATH_INTERVAL;
}
