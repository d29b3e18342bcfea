// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/sense/uplink.h"

DEFINE_MTYPE_STATIC(ANTD, UPLINKS, "Ant routing uplinks");

/*
 * The number is limited because each uplink is read at every tick, and a router may have a route to
 * each of thousands of customers.
 */
#define MOST_UPLINKS 32

struct uplink {
	ifindex_t ifindex;
	uint32_t routes;
};

struct antd_uplinks {
	struct uplink *all; /* darr */
};

static struct uplink *find(const struct antd_instance *instance, ifindex_t ifindex)
{
	struct uplink *uplink;

	darr_foreach_p (instance->uplinks->all, uplink)
		if (uplink->ifindex == ifindex)
			return uplink;
	return NULL;
}

ifindex_t antd_uplink_acquire(struct antd_instance *instance, ifindex_t ifindex, bool is_default)
{
	struct uplink *uplink = find(instance, ifindex);
	const struct interface *ifp;

	if (uplink) {
		uplink->routes++;
		return ifindex;
	}
	ifp = ifindex ? if_lookup_by_index(ifindex, instance->vrf->vrf_id) : NULL;
	if (!ifp || if_is_loopback(ifp) ||
	    (darr_len(instance->uplinks->all) >= MOST_UPLINKS && !is_default))
		return 0;
	darr_push(instance->uplinks->all, ((struct uplink){ ifindex, 1 }));
	ant_engine_uplink_set(instance->engine, ifindex, NULL, antd_now());
	return ifindex;
}

void antd_uplink_release(struct antd_instance *instance, ifindex_t ifindex)
{
	struct uplink *uplink = find(instance, ifindex);

	if (!uplink || --uplink->routes)
		return;
	darr_remove(instance->uplinks->all, uplink - instance->uplinks->all);
	ant_engine_uplink_remove(instance->engine, ifindex, antd_now());
	antd_sensor_forget(instance, ifindex);
}

void antd_uplinks_start(struct antd_instance *instance)
{
	instance->uplinks = XCALLOC(MTYPE_UPLINKS, sizeof(*instance->uplinks));
}

void antd_uplinks_stop(struct antd_instance *instance)
{
	darr_free(instance->uplinks->all);
	XFREE(MTYPE_UPLINKS, instance->uplinks);
}
