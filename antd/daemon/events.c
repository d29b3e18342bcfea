// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/config/nb.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/core/interface.h"
#include "antd/daemon/events.h"

static const char *link_name(const struct antd_interface *link)
{
	return link ? link->ifp->name : "-";
}

static void neighbor_changed(struct antd_instance *instance, struct antd_interface *link,
			     const struct ant_event *event, const char *state)
{
	struct in_addr id = { htonl(event->neighbor->router_id) };

	if (event->kind == ANT_EVENT_NEIGHBOR_UP || event->kind == ANT_EVENT_NEIGHBOR_DOWN)
		zlog_info("Neighbor %pI4 on %s is %s: %s", &id, link_name(link), state,
			  event->reason);
	else
		DEBUGD(&antd_debug_events, "Neighbor %pI4 on %s is %s: %s", &id, link_name(link),
		       state, event->reason);

	antd_nb_notify_neighbor(instance->vrf_name, link_name(link), id, state, event->reason);
	if (link)
		antd_bfd_review(link);
}

void antd_events_report(void *arg, const struct ant_event *event)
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
		instance->id_conflict = antd_now();
		antd_warn_limited(EC_ANT_DUPLICATE_ID, "Duplicate router id in VRF %s: %s",
				  instance->vrf_name, event->reason);
		break;
	case ANT_EVENT_SETTLED:
		antd_restart_settled(instance);
		break;
	case ANT_EVENT_DRAINED:
		zlog_info("VRF %s is drained", instance->vrf_name);
		antd_instance_review(instance);
		break;
	}
}
