// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/driver.h"
#include "antd/daemon/export.h"
#include "antd/daemon/flow.h"

DEFINE_MTYPE_STATIC(ANTD, HELD_PACKET, "Ant routing held packet");

#define MOST_HELD 256
#define HOLD_TIME (2 * ANT_SECOND)
#define SEEK_INTERVAL (500 * ANT_MS)
#define CHECK_MS 5
#define BATCH 64
#define DEVICE_MTU 1500
#define RETRY_MS 5000
#define ZEBRA_POLL_MS 50

struct antd_held {
	struct prefix address;
	ant_time_t expires, next_seek;
	size_t length;
	uint8_t packet[];
};

static void release(struct antd_trap *trap, int index)
{
	XFREE(MTYPE_HELD_PACKET, trap->held[index]);
	darr_remove(trap->held, index);
}

/* One seek serves every packet to the address. */
static void seek(struct antd_instance *instance, const struct prefix *address, uint8_t least_length)
{
	ant_time_t now = antd_now();
	struct antd_held **held;

	ant_engine_seek(instance->engine, address, least_length, now);
	darr_foreach_p (instance->trap.held, held)
		if (prefix_same(&(*held)->address, address))
			(*held)->next_seek = now + SEEK_INTERVAL;
}

/* Returns whether the packet is done with. */
static bool advance(struct antd_instance *instance, struct antd_held *held)
{
	const struct prefix *range = antd_export_range(&instance->settings.export, &held->address);
	const struct ant_prefix *route = ant_prefix_match(instance->engine, &held->address);
	const struct antd_tun *tun = &instance->trap.tun;

	if (!range || antd_now() > held->expires) {
		instance->counters.held_dropped++;
		return true;
	}
	if (!route || route->prefix.prefixlen < range->prefixlen) {
		if (antd_now() >= held->next_seek)
			seek(instance, &held->address, range->prefixlen);
		return false;
	}
	if (!antd_tun_is_bypassed(tun, instance->sensor.netlink, instance->vrf, &held->address))
		return false;

	if (antd_tun_send_on(tun, &held->address, held->packet, held->length))
		instance->counters.held_delivered++;
	else
		instance->counters.held_dropped++;
	return true;
}

static void on_check(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_trap *trap = &instance->trap;

	for (int i = 0; i < darr_ilen(trap->held);)
		if (advance(instance, trap->held[i]))
			release(trap, i);
		else
			i++;
	antd_driver_schedule(instance);
	if (darr_len(trap->held))
		event_add_timer_msec(master, on_check, instance, CHECK_MS, &trap->t_held);
}

static ant_time_t next_seek_for(const struct antd_trap *trap, const struct prefix *address)
{
	struct antd_held **held;

	darr_foreach_p (trap->held, held)
		if (prefix_same(&(*held)->address, address))
			return (*held)->next_seek;
	return 0;
}

static void hold(struct antd_instance *instance, const uint8_t *packet, size_t length)
{
	struct antd_trap *trap = &instance->trap;
	struct antd_held *held;
	struct prefix address;
	uint32_t flow;

	if (!antd_flow_parse(packet, length, &address, &flow) ||
	    !antd_export_range(&instance->settings.export, &address))
		return;
	if (darr_len(trap->held) == MOST_HELD) {
		release(trap, 0);
		instance->counters.held_dropped++;
	}

	held = XMALLOC(MTYPE_HELD_PACKET, sizeof(*held) + length);
	*held = (struct antd_held){ address, antd_now() + HOLD_TIME, next_seek_for(trap, &address),
				    length };
	memcpy(held->packet, packet, length);
	darr_push(trap->held, held);
	event_add_event(master, on_check, instance, 0, &trap->t_held);
}

static void on_readable(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_trap *trap = &instance->trap;
	uint8_t packet[DEVICE_MTU];
	ssize_t length = 0;

	for (int i = 0; i < BATCH && (length = read(trap->tun.fd, packet, sizeof(packet))) > 0; i++)
		hold(instance, packet, length);
	if (length > 0 || errno == EAGAIN) {
		event_add_read(master, on_readable, instance, trap->tun.fd, &trap->t_read);
		return;
	}
	/* Something deleted the device. */
	antd_trap_stop(instance);
	antd_trap_review(instance);
}

vrf_id_t antd_trap_vrf_id(const struct antd_instance *instance)
{
	return vrf_is_backend_netns() ? instance->vrf->vrf_id : VRF_DEFAULT;
}

static void on_review(struct event *event)
{
	antd_trap_review(EVENT_ARG(event));
}

void antd_trap_review(struct antd_instance *instance)
{
	struct antd_trap *trap = &instance->trap;
	struct interface *ifp;

	if (!instance->settings.export.range_count) {
		antd_trap_stop(instance);
		return;
	}
	if (!trap->tun.fd && !antd_tun_open(&trap->tun, instance->vrf)) {
		trap->failure = errno;
		event_add_timer_msec(master, on_review, instance, RETRY_MS, &trap->t_review);
		return;
	}
	trap->failure = 0;
	event_add_read(master, on_readable, instance, trap->tun.fd, &trap->t_read);

	ifp = if_lookup_by_index(trap->tun.ifindex, antd_trap_vrf_id(instance));
	trap->ready = ifp && if_is_operative(ifp);
	if (trap->ready)
		antd_origins_review(instance, false);
	else
		event_add_timer_msec(master, on_review, instance, ZEBRA_POLL_MS, &trap->t_review);
}

void antd_trap_stop(struct antd_instance *instance)
{
	struct antd_trap *trap = &instance->trap;

	while (darr_len(trap->held))
		release(trap, darr_lasti(trap->held));
	darr_free(trap->held);
	event_cancel(&trap->t_review);
	event_cancel(&trap->t_read);
	event_cancel(&trap->t_held);
	antd_tun_close(&trap->tun);
	*trap = (struct antd_trap){};
}
