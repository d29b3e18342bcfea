// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/instance.h"
#include "antd/daemon/net/flow.h"
#include "antd/daemon/policy/export.h"
#include "antd/daemon/punt.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/route.h"

DEFINE_MTYPE_STATIC(ANTD, PUNT, "Ant routing punt device");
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

static void release(struct antd_punt *punt, int index)
{
	XFREE(MTYPE_HELD_PACKET, punt->held[index]);
	darr_remove(punt->held, index);
}

/* One seek serves every packet to the address. */
static void seek(struct antd_instance *instance, const struct prefix *address, uint8_t least_length)
{
	ant_time_t now = antd_now();
	struct antd_held **held;

	ant_engine_seek(instance->engine, address, least_length, now);
	darr_foreach_p (instance->punt->held, held)
		if (prefix_same(&(*held)->address, address))
			(*held)->next_seek = now + SEEK_INTERVAL;
}

/* Returns whether the packet is done with. */
static bool advance(struct antd_instance *instance, struct antd_held *held)
{
	const struct prefix *range = antd_export_range(&instance->settings.export, &held->address);
	const struct ant_prefix *route = ant_prefix_match(instance->engine, &held->address);
	const struct antd_tun *tun = &instance->punt->tun;

	if (!range || antd_now() > held->expires) {
		instance->counters.held_dropped++;
		return true;
	}
	if (!route || route->prefix.prefixlen < range->prefixlen) {
		if (antd_now() >= held->next_seek)
			seek(instance, &held->address, range->prefixlen);
		return false;
	}
	if (!antd_tun_is_bypassed(tun, instance->netlink, instance->vrf, &held->address))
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
	struct antd_punt *punt = instance->punt;

	for (int i = 0; i < darr_ilen(punt->held);)
		if (advance(instance, punt->held[i]))
			release(punt, i);
		else
			i++;
	antd_instance_schedule(instance);
	if (darr_len(punt->held))
		event_add_timer_msec(master, on_check, instance, CHECK_MS, &punt->t_held);
}

static ant_time_t next_seek_for(const struct antd_punt *punt, const struct prefix *address)
{
	struct antd_held **held;

	darr_foreach_p (punt->held, held)
		if (prefix_same(&(*held)->address, address))
			return (*held)->next_seek;
	return 0;
}

static void hold(struct antd_instance *instance, const uint8_t *packet, size_t length)
{
	struct antd_punt *punt = instance->punt;
	struct antd_held *held;
	struct antd_flow flow;

	if (!antd_flow_parse(packet, length, &flow) ||
	    !antd_export_range(&instance->settings.export, &flow.destination))
		return;
	if (darr_len(punt->held) == MOST_HELD) {
		release(punt, 0);
		instance->counters.held_dropped++;
	}

	held = XMALLOC(MTYPE_HELD_PACKET, sizeof(*held) + length);
	*held = (struct antd_held){ flow.destination, antd_now() + HOLD_TIME,
				    next_seek_for(punt, &flow.destination), length };
	memcpy(held->packet, packet, length);
	darr_push(punt->held, held);
	event_add_event(master, on_check, instance, 0, &punt->t_held);
}

static void close_device(struct antd_instance *instance)
{
	struct antd_punt *punt = instance->punt;

	while (darr_len(punt->held))
		release(punt, darr_lasti(punt->held));
	darr_free(punt->held);
	event_cancel(&punt->t_review);
	event_cancel(&punt->t_read);
	event_cancel(&punt->t_held);
	antd_tun_close(&punt->tun);
	*punt = (struct antd_punt){};
}

static void on_readable(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_punt *punt = instance->punt;
	uint8_t packet[DEVICE_MTU];
	ssize_t length = 0;

	for (int i = 0; i < BATCH && (length = read(punt->tun.fd, packet, sizeof(packet))) > 0; i++)
		hold(instance, packet, length);
	if (length > 0 || errno == EAGAIN) {
		event_add_read(master, on_readable, instance, punt->tun.fd, &punt->t_read);
		return;
	}
	/* Something deleted the device. */
	close_device(instance);
	antd_punt_review(instance);
}

static void on_review(struct event *event)
{
	antd_punt_review(EVENT_ARG(event));
}

void antd_punt_review(struct antd_instance *instance)
{
	struct antd_punt *punt = instance->punt;
	vrf_id_t vrf_id = vrf_is_backend_netns() ? instance->vrf->vrf_id : VRF_DEFAULT;
	struct interface *ifp;

	antd_routes_set_trap(instance, vrf_id, 0);
	if (!instance->settings.export.range_count) {
		close_device(instance);
		return;
	}
	if (!punt->tun.fd && !antd_tun_open(&punt->tun, instance->vrf)) {
		punt->failure = errno;
		event_add_timer_msec(master, on_review, instance, RETRY_MS, &punt->t_review);
		return;
	}
	punt->failure = 0;
	event_add_read(master, on_readable, instance, punt->tun.fd, &punt->t_read);

	ifp = if_lookup_by_index(punt->tun.ifindex, vrf_id);
	if (!ifp || !if_is_operative(ifp)) {
		event_add_timer_msec(master, on_review, instance, ZEBRA_POLL_MS, &punt->t_review);
		return;
	}
	antd_routes_set_trap(instance, vrf_id, punt->tun.ifindex);
	antd_origins_review(instance, false);
}

void antd_punt_start(struct antd_instance *instance)
{
	instance->punt = XCALLOC(MTYPE_PUNT, sizeof(*instance->punt));
	antd_punt_review(instance);
}

void antd_punt_stop(struct antd_instance *instance)
{
	close_device(instance);
	XFREE(MTYPE_PUNT, instance->punt);
}
