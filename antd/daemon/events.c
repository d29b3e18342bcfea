// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/bpf/watchdog.h"
#include "antd/daemon/config/nb.h"
#include "antd/daemon/core/chore.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/history.h"
#include "antd/daemon/driver.h"
#include "antd/daemon/events.h"
#include "antd/daemon/health.h"
#include "antd/daemon/identity.h"
#include "antd/daemon/instance.h"
#include "antd/daemon/interface.h"
#include "antd/daemon/net/boomerang.h"
#include "antd/daemon/net/echo.h"
#include "antd/daemon/net/recursion.h"
#include "antd/daemon/net/transport.h"
#include "antd/daemon/policy/routemap.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/forwarding.h"
#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/steer/lines.h"
#include "antd/daemon/steer/steer.h"
#include "antd/daemon/uplink/defaults.h"
#include "antd/daemon/uplink/probes.h"
#include "antd/daemon/uplink/uplinks.h"
#include "antd/daemon/zebra/bfd.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/merge.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/restart.h"
#include "antd/daemon/zebra/route.h"
#include "antd/daemon/zebra/zebra.h"

static const char *link_name(const struct antd_interface *link)
{
	return link ? link->ifp->name : "-";
}

static void neighbor_changed(struct antd_instance *instance, struct antd_interface *link,
			     const struct ant_event *event, const char *state)
{
	struct in_addr id = { htonl(event->neighbor->router_id) };
	bool failing =
		event->kind == ANT_EVENT_NEIGHBOR_SUSPECT || event->kind == ANT_EVENT_NEIGHBOR_DOWN;

	DEBUGD(&antd_debug_events, "Neighbor %pI4 on %s is %s: %s", &id, link_name(link), state,
	       event->reason);
	antd_nb_notify_neighbor(instance->vrf_name, link_name(link), id, state, event->reason);
	antd_steer_neighbor(instance,
			    event->kind == ANT_EVENT_NEIGHBOR_DOWN ? event->neighbor : NULL);
	if (failing)
		antd_chores_postpone();
	if (link)
		antd_bfd_review(link);
	if (link && failing && antd_recursion_confirm(link))
		antd_capture_review(instance);
}

static void install(void *instance, ant_dest_id_t dest, const struct ant_next_hop *hops,
		    size_t count)
{
	struct antd_path *path = antd_path_set_hops(instance, dest, hops, count);

	/* First, so that a tunnel is watched before any packet is routed into it. */
	antd_capture_path_changed(path);
	antd_routes_follow_path(instance, dest);
	antd_path_install(path);
	antd_steer_install(instance, dest);
}

static void send_boomerang(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
			   enum ant_family family)
{
	const struct antd_interface *link = antd_link_find(instance, link_id);

	if (!neighbor)
		antd_probes_boomerang(instance, link_id, family);
	else if (link)
		antd_boomerang_send(link, neighbor, family);
}

static void record(void *instance, const struct ant_record *line)
{
	antd_history_add(instance, line);
}

static const char *name_link(void *arg, uint32_t link_id)
{
	const struct antd_instance *instance = arg;
	const struct interface *ifp = if_lookup_by_index(link_id, instance->vrf->vrf_id);

	return ifp ? ifp->name : NULL;
}

static ant_time_t read_clock(void *instance)
{
	return antd_now();
}

static void on_engine_event(void *arg, const struct ant_event *event)
{
	struct antd_instance *instance = arg;
	struct antd_interface *link = antd_link_find(instance, event->link_id);

	switch (event->kind) {
	case ANT_EVENT_NEIGHBOR_UP:
		antd_restart_note_use(instance);
		neighbor_changed(instance, link, event, "up");
		break;
	case ANT_EVENT_NEIGHBOR_RECOVERED:
		neighbor_changed(instance, link, event, "up");
		break;
	case ANT_EVENT_NEIGHBOR_SUSPECT:
		neighbor_changed(instance, link, event, "suspect");
		break;
	case ANT_EVENT_NEIGHBOR_DOWN:
		neighbor_changed(instance, link, event, "down");
		/* The static neighbours may have been waiting for another family. */
		if (link && darr_len(link->settings.neighbors))
			antd_interface_review(link->ifp);
		break;
	case ANT_EVENT_PACKET_REFUSED:
		DEBUGD(&antd_debug_events, "Packet on %s: %s", link_name(link), event->reason);
		antd_warn_limited(EC_ANT_PACKET, "Refused a packet on %s: %s", link_name(link),
				  event->reason);
		break;
	case ANT_EVENT_LIMIT_REACHED:
		antd_warn_limited(EC_ANT_LIMIT, "Reached a limit in VRF %s: %s", instance->vrf_name,
				  event->reason);
		break;
	case ANT_EVENT_DUPLICATE_ID:
		antd_health_note_duplicate_id(instance);
		antd_warn_limited(EC_ANT_DUPLICATE_ID, "Duplicate router id in VRF %s: %s",
				  instance->vrf_name, event->reason);
		if (antd_identity_conflict(instance))
			antd_instance_review(instance);
		break;
	case ANT_EVENT_SETTLED:
		antd_restart_settled(instance);
		antd_steer_settled(instance);
		break;
	case ANT_EVENT_DRAINED:
		antd_history_addf(instance, ANT_RECORD_ROUTER, "this router is drained");
		antd_instance_review(instance);
		break;
	}
}

static int on_engine_due(struct antd_instance *instance, bool timed_out)
{
	antd_driver_run(instance, timed_out);
	return 0;
}

static int on_suspended(struct antd_instance *instance)
{
	antd_instance_halt(instance, "restarting", true);
	return 0;
}

static int on_policy_changed(void)
{
	struct antd_instance *instance;

	frr_each (antd_instances, &antd_instances, instance) {
		const struct antd_import_policy *import = &instance->settings.import;

		if (!instance->engine)
			continue;
		antd_origins_review(instance, true);
		if (import->filter[AFI_IP][0] || import->filter[AFI_IP6][0])
			antd_routes_resend(instance);
	}
	return 0;
}

static int on_router_id(vrf_id_t vrf_id, struct in_addr id)
{
	antd_instances_router_id(vrf_id, id);
	return 0;
}

static int on_interface_news(struct interface *ifp)
{
	antd_interface_review(ifp);
	return 0;
}

static int on_neighbor_heard(struct antd_interface *link, const struct antd_datagram *datagram)
{
	if (antd_counts_hear(link, datagram))
		antd_steer_neighbor(link->instance, NULL);
	return 0;
}

static int on_sample_routed(const struct antd_sample *sample, ant_dest_id_t *dest)
{
	*dest = antd_merge_destination(sample);
	return 0;
}

static int on_default_hops(struct antd_instance *instance, const struct zapi_route *route)
{
	antd_defaults_learn(instance, route);
	return 0;
}

static int on_uplinks_answered(struct antd_instance *instance, enum ant_family family,
			       bool installed)
{
	antd_providers_confirm(instance, family, installed);
	return 0;
}

void antd_events_init(void)
{
	static const struct ant_callbacks callbacks = {
		.send = antd_transport_send,
		.read_link = antd_sensor_read,
		.count_sent = antd_counts_sent,
		.count_received = antd_counts_received,
		.count_shaped = antd_lines_count,
		.pace = antd_lines_pace,
		.book = antd_lines_book,
		.install = install,
		.route = antd_routes_changed,
		.flush = antd_routes_flush,
		.event = on_engine_event,
		.echo = antd_echo_send,
		.watch = antd_watchdog_set,
		.read_forwarded = antd_forwarding_read,
		.send_boomerang = send_boomerang,
		.ping = antd_probes_ping,
		.read_signs = antd_probes_read_signs,
		.uplinks_changed = antd_providers_changed,
		.record = record,
		.name_link = name_link,
		.clock = read_clock,
	};

	antd_driver_init(&callbacks);
	hook_register(antd_engine_due, on_engine_due);
	hook_register(antd_sample_routed, on_sample_routed);
	hook_register(antd_default_hops, on_default_hops);
	hook_register(antd_uplinks_answered, on_uplinks_answered);
	hook_register(antd_suspended, on_suspended);
	hook_register(antd_policy_changed, on_policy_changed);
	hook_register(antd_router_id_changed, on_router_id);
	hook_register(antd_address_changed, on_interface_news);
	hook_register(antd_neighbor_heard, on_neighbor_heard);
	hook_register(antd_other_family_heard, on_interface_news);
	hook_register(antd_forwarding_changed, on_interface_news);
}
