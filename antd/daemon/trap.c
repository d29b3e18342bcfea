// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/instance.h"
#include "antd/daemon/net/flow.h"
#include "antd/daemon/policy/export.h"
#include "antd/daemon/trap.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/route.h"

DEFINE_MTYPE_STATIC(ANTD, TRAP, "Ant routing trap device");
DEFINE_MTYPE_STATIC(ANTD, WAITING_PACKET, "Ant routing waiting packet");

#define MOST_WAITING 256
#define LONGEST_WAIT (2 * ANT_SECOND)
#define SEEK_INTERVAL (500 * ANT_MS)
#define CHECK_MS 5
#define BATCH 64
#define DEVICE_MTU 1500
#define RETRY_MS 5000
#define ZEBRA_POLL_MS 50

struct antd_waiting {
	struct prefix address;
	ant_time_t expires, next_seek;
	size_t length;
	uint8_t packet[];
};

static void release(struct antd_trap *trap, int index)
{
	XFREE(MTYPE_WAITING_PACKET, trap->waiting[index]);
	darr_remove(trap->waiting, index);
}

/* One seek serves every packet to the address. */
static void seek(struct antd_instance *instance, const struct prefix *address, uint8_t least_length)
{
	ant_time_t now = antd_now();
	struct antd_waiting **waiting;

	ant_engine_seek(instance->engine, address, least_length, now);
	darr_foreach_p (instance->trap->waiting, waiting)
		if (prefix_same(&(*waiting)->address, address))
			(*waiting)->next_seek = now + SEEK_INTERVAL;
}

/* Returns whether the packet is done with. */
static bool advance(struct antd_instance *instance, struct antd_waiting *waiting)
{
	const struct prefix *range =
		antd_export_range(&instance->settings.export, &waiting->address);
	const struct ant_prefix *route = ant_prefix_match(instance->engine, &waiting->address);
	const struct antd_tun *tun = &instance->trap->tun;

	if (!range || antd_now() > waiting->expires) {
		instance->counters.trapped_dropped++;
		return true;
	}
	if (!route || route->prefix.prefixlen < range->prefixlen) {
		if (antd_now() >= waiting->next_seek)
			seek(instance, &waiting->address, range->prefixlen);
		return false;
	}
	if (!antd_tun_is_bypassed(tun, instance->netlink, instance->vrf, &waiting->address))
		return false;

	if (antd_tun_send_on(tun, &waiting->address, waiting->packet, waiting->length))
		instance->counters.trapped_delivered++;
	else
		instance->counters.trapped_dropped++;
	return true;
}

static void on_check(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_trap *trap = instance->trap;

	for (int i = 0; i < darr_ilen(trap->waiting);)
		if (advance(instance, trap->waiting[i]))
			release(trap, i);
		else
			i++;
	antd_instance_schedule(instance);
	if (darr_len(trap->waiting))
		event_add_timer_msec(master, on_check, instance, CHECK_MS, &trap->t_check);
}

static ant_time_t next_seek_for(const struct antd_trap *trap, const struct prefix *address)
{
	struct antd_waiting **waiting;

	darr_foreach_p (trap->waiting, waiting)
		if (prefix_same(&(*waiting)->address, address))
			return (*waiting)->next_seek;
	return 0;
}

static void keep(struct antd_instance *instance, const uint8_t *packet, size_t length)
{
	struct antd_trap *trap = instance->trap;
	struct antd_waiting *waiting;
	struct antd_flow flow;

	if (!antd_flow_parse(packet, length, &flow) ||
	    !antd_export_range(&instance->settings.export, &flow.destination))
		return;
	if (darr_len(trap->waiting) == MOST_WAITING) {
		release(trap, 0);
		instance->counters.trapped_dropped++;
	}

	waiting = XMALLOC(MTYPE_WAITING_PACKET, sizeof(*waiting) + length);
	*waiting = (struct antd_waiting){ flow.destination, antd_now() + LONGEST_WAIT,
					  next_seek_for(trap, &flow.destination), length };
	memcpy(waiting->packet, packet, length);
	darr_push(trap->waiting, waiting);
	event_add_event(master, on_check, instance, 0, &trap->t_check);
}

static void close_device(struct antd_instance *instance)
{
	struct antd_trap *trap = instance->trap;

	while (darr_len(trap->waiting))
		release(trap, darr_lasti(trap->waiting));
	darr_free(trap->waiting);
	event_cancel(&trap->t_review);
	event_cancel(&trap->t_read);
	event_cancel(&trap->t_check);
	antd_tun_close(&trap->tun);
	*trap = (struct antd_trap){};
}

static void on_readable(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_trap *trap = instance->trap;
	uint8_t packet[DEVICE_MTU];
	ssize_t length = 0;

	for (int i = 0; i < BATCH && (length = read(trap->tun.fd, packet, sizeof(packet))) > 0; i++)
		keep(instance, packet, length);
	if (length > 0 || errno == EAGAIN) {
		event_add_read(master, on_readable, instance, trap->tun.fd, &trap->t_read);
		return;
	}
	/* Something deleted the device. */
	close_device(instance);
	antd_trap_review(instance);
}

static void on_review(struct event *event)
{
	antd_trap_review(EVENT_ARG(event));
}

void antd_trap_review(struct antd_instance *instance)
{
	struct antd_trap *trap = instance->trap;
	vrf_id_t vrf_id = vrf_is_backend_netns() ? instance->vrf->vrf_id : VRF_DEFAULT;
	struct interface *ifp;

	antd_routes_set_trap(instance, vrf_id, 0);
	if (!instance->settings.export.range_count) {
		close_device(instance);
		return;
	}
	if (!trap->tun.fd && !antd_tun_open(&trap->tun, instance->vrf)) {
		trap->failure = errno;
		event_add_timer_msec(master, on_review, instance, RETRY_MS, &trap->t_review);
		return;
	}
	trap->failure = 0;
	event_add_read(master, on_readable, instance, trap->tun.fd, &trap->t_read);

	ifp = if_lookup_by_index(trap->tun.ifindex, vrf_id);
	if (!ifp || !if_is_operative(ifp)) {
		event_add_timer_msec(master, on_review, instance, ZEBRA_POLL_MS, &trap->t_review);
		return;
	}
	antd_routes_set_trap(instance, vrf_id, trap->tun.ifindex);
	antd_origins_review(instance, false);
}

void antd_trap_start(struct antd_instance *instance)
{
	instance->trap = XCALLOC(MTYPE_TRAP, sizeof(*instance->trap));
	antd_trap_review(instance);
}

void antd_trap_stop(struct antd_instance *instance)
{
	close_device(instance);
	XFREE(MTYPE_TRAP, instance->trap);
}
