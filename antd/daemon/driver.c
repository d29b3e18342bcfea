// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/command.h"

#include "antd/daemon/driver.h"
#include "antd/daemon/net/echo.h"
#include "antd/daemon/net/resolver.h"
#include "antd/daemon/net/transport.h"
#include "antd/daemon/sense/sampler.h"
#include "antd/daemon/steer/spray.h"
#include "antd/daemon/steer/steer.h"
#include "antd/daemon/zebra/restart.h"

static const struct ant_callbacks *callbacks;

void antd_driver_init(const struct ant_callbacks *engine_callbacks)
{
	callbacks = engine_callbacks;
}

void antd_driver_start(struct antd_instance *instance, uint32_t router_id)
{
	struct ant_engine_options options = {
		.router_id = router_id,
		.seed = antd_unguessable(),
		.epoch = time(NULL),
		.callbacks = callbacks,
		.arg = instance,
	};

	instance->engine = ant_engine_new(&options, &instance->settings.engine, antd_now());
	antd_restart_resume(instance);
	ant_engine_set_hostname(instance->engine, cmd_hostname_get(), antd_now());
	antd_steer_review(instance);
	antd_instance_schedule(instance);
}

void antd_driver_stop(struct antd_instance *instance)
{
	event_cancel(&instance->t_engine);
	ant_engine_free(instance->engine);
	instance->engine = NULL;
}

void antd_driver_run(struct antd_instance *instance, bool timed_out)
{
	/*
	 * The deadline is read before any packet is. Handling a packet may send one neighbour's
	 * hello and so move the deadline, but the other neighbours' hellos should leave now too.
	 */
	bool due = timed_out || ant_engine_deadline(instance->engine) <= antd_now();
	ant_time_t now, tick;

	if (due)
		ant_engine_hasten(instance->engine, antd_now());
	tick = instance->engine->next_tick;

	/* Packets are read before the timers run, or their senders would seem to be silent. */
	antd_transport_poll(instance);
	antd_echo_poll(instance);
	now = antd_now();
	if (instance->engine->next_tick <= now) {
		antd_sampler_collect(instance);
		antd_spray_collect(instance);
		antd_resolver_review(instance);
		/* libfrr has no hook for a change of the host name. */
		ant_engine_set_hostname(instance->engine, cmd_hostname_get(), now);
	}
	if (due)
		ant_engine_run(instance->engine, now);
	if (instance->engine->next_tick != tick)
		antd_steer_review(instance);
	antd_instance_schedule(instance);
}
