// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <bpf/bpf.h>

#include "antd/daemon/core/debug.h"
#include "antd/daemon/net/transport.h"
#include "antd/daemon/bpf/maps.h"
#include "antd/daemon/bpf/object.h"
#include "antd/daemon/bpf/watchdog.h"

DEFINE_MTYPE_STATIC(ANTD, WATCHDOG, "Ant routing hello watchdog");

#define NS_IN_US 1000

struct antd_watchdog {
	struct bpf_object *object;
	int program, watched;
	struct ring_buffer *timeouts; /* NULL on failure */
	struct event *t_timeouts;
};

static const uint8_t image[] __attribute__((aligned(8))) = {
#include "antd/daemon/bpf/watchdog.bpf.inc"
};

static int log_timeout(void *instance, void *record, size_t size)
{
	const struct antd_bpf_sender *sender = record;
	const struct antd_interface *link = antd_link_find(instance, sender->ifindex);

	if (link)
		DEBUGD(&antd_debug_packets, "%s: the kernel finds a hello late", link->ifp->name);
	return 0;
}

static void on_timeouts(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_watchdog *watchdog = instance->watchdog;

	event_add_read(master, on_timeouts, instance, EVENT_FD(event), &watchdog->t_timeouts);
	ring_buffer__consume(watchdog->timeouts);
	antd_instance_wake(instance, true);
}

void antd_watchdog_start(struct antd_instance *instance)
{
	struct antd_watchdog *watchdog = XCALLOC(MTYPE_WATCHDOG, sizeof(*watchdog));
	int timeouts = -1;

	instance->watchdog = watchdog;
	watchdog->object = antd_object_open(image, sizeof(image));
	if (antd_object_load(watchdog->object)) {
		watchdog->program =
			bpf_program__fd(bpf_object__next_program(watchdog->object, NULL));
		watchdog->watched =
			bpf_object__find_map_fd_by_name(watchdog->object, "antd_watched");
		timeouts = bpf_object__find_map_fd_by_name(watchdog->object, "antd_timeouts");
		watchdog->timeouts = ring_buffer__new(timeouts, log_timeout, instance, NULL);
	}
	if (watchdog->timeouts)
		event_add_read(master, on_timeouts, instance, timeouts, &watchdog->t_timeouts);
	else
		zlog_info("The kernel cannot time hellos (%m), so antd will wake more often");
}

void antd_watchdog_stop(struct antd_instance *instance)
{
	event_cancel(&instance->watchdog->t_timeouts);
	ring_buffer__free(instance->watchdog->timeouts);
	bpf_object__close(instance->watchdog->object);
	XFREE(MTYPE_WATCHDOG, instance->watchdog);
}

bool antd_watchdog_set(void *arg, uint32_t link_id, const struct ipaddr *neighbor, ant_time_t gap)
{
	const struct antd_instance *instance = arg;
	const struct antd_watchdog *watchdog = instance->watchdog;
	struct antd_interface *link = antd_link_find(instance, link_id);
	struct antd_bpf_sender sender = { .ifindex = link_id };
	struct antd_bpf_watch watch = { .gap_ns = gap * NS_IN_US };

	if (!watchdog->timeouts)
		return false;
	memcpy(sender.address, &neighbor->ip, IPADDRSZ(neighbor));
	if (!gap)
		return !bpf_map_delete_elem(watchdog->watched, &sender);
	return link && antd_transport_filter(link, watchdog->program) &&
	       !bpf_map_update_elem(watchdog->watched, &sender, &watch, BPF_ANY);
}
