// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/bpf/maps.h"
#include "antd/daemon/sense/device.h"
#include "antd/daemon/sense/forwarding.h"
#include "antd/daemon/sense/sensor.h"

#define BITS_A_MEGABIT UINT64_C(1000000)
/* The kernel's limit on stacked devices. */
#define MOST_TRUNKS 8

static uint64_t configured_rate(const struct interface *ifp)
{
	const struct antd_interface *link = ifp ? ifp->info : NULL;

	if (link && link->settings.rate_bps)
		return link->settings.rate_bps;
	return ifp && ifp->bandwidth ? ifp->bandwidth * BITS_A_MEGABIT : ANTD_UNLIMITED;
}

/* A VLAN's speed is ignored, because it only repeats that of its trunk. */
static uint64_t speed(const struct antd_device *device, const struct interface *ifp)
{
	if (!ifp || !device->has_speed || device->trunk || !ifp->speed || ifp->speed == UINT32_MAX)
		return ANTD_UNLIMITED;
	return ifp->speed * BITS_A_MEGABIT;
}

static uint64_t growth(uint64_t now, uint64_t before)
{
	return now >= before ? now - before : 0;
}

/*
 * A device's counter of drops does not always mean its driver's. A VLAN's includes those of its
 * trunk. Newer kernels also add each packet that the BPF program has moved to the device, and that
 * is then dropped on the way out. Those drops may be deliberate, so the counter is believed only
 * while the queues explain nothing.
 */
static void count_driver_drops(struct antd_device *device, bool explained)
{
	if (!explained && !device->trunk)
		device->driver_drops += growth(device->tx_dropped, device->last_tx_dropped);
	device->last_tx_dropped = device->tx_dropped;
}

/* Adds the device's queues to `sum`, and replaces the rest. Returns the source of the rate. */
static const char *read_device(struct antd_device *device, const struct interface *ifp,
			       struct ant_link_reading *sum)
{
	uint64_t configured = configured_rate(ifp), wire = speed(device, ifp);
	struct antd_shaper_reading shaper = { .rate = ANTD_UNLIMITED };
	bool own_shaper = antd_device_root(device) == ANTD_BPF_SHAPER;
	uint32_t queue_drops = device->shaper.root_drops;

	/* antd's own shaper follows the link, and must not be taken for it. */
	if (!own_shaper)
		antd_shaper_read(&device->shaper, configured != ANTD_UNLIMITED ? configured : wire,
				 &shaper);
	count_driver_drops(device, own_shaper || device->shaper.root_drops != queue_drops);
	sum->dropped_packets += shaper.dropped + device->driver_drops;
	sum->policed_packets += shaper.policed;
	sum->backlog_bytes += shaper.backlog;
	sum->policed_backlog_bytes += shaper.policed_backlog;
	sum->tx_bytes = device->tx_bytes;
	sum->tx_packets = device->tx_packets;

	if (configured != ANTD_UNLIMITED) {
		sum->rate_bps = configured;
		return "configured";
	}
	if (shaper.rate != ANTD_UNLIMITED && shaper.rate <= wire) {
		sum->rate_bps = shaper.rate;
		return "shaper";
	}
	if (wire == ANTD_UNLIMITED)
		return "unknown";
	sum->rate_bps = wire;
	sum->rate_is_guess = true;
	return "device";
}

/* The counters must not jump when they begin to come from another device. */
static void accumulate(struct antd_device *device, ifindex_t bottleneck,
		       const struct ant_link_reading *parts)
{
	const struct ant_link_reading *last =
		bottleneck == device->bottleneck ? &device->parts : parts;
	struct ant_link_reading next = *parts, *totals = &device->totals;

	next.tx_bytes = totals->tx_bytes + growth(parts->tx_bytes, last->tx_bytes);
	next.tx_packets = totals->tx_packets + growth(parts->tx_packets, last->tx_packets);
	next.dropped_packets =
		totals->dropped_packets + growth(parts->dropped_packets, last->dropped_packets);
	next.policed_packets =
		totals->policed_packets + growth(parts->policed_packets, last->policed_packets);
	*totals = next;
	device->parts = *parts;
	device->bottleneck = bottleneck;
}

bool antd_sensor_is_bypassed(struct antd_instance *instance, ifindex_t ifindex)
{
	const struct antd_device *device = antd_device_find(instance->devices, ifindex);

	return device && device->bypassable && antd_forwarding_has_flowtable(instance);
}

/* A VLAN without a rate of its own shares its trunk's, and so the load of all its VLANs. */
void antd_sensor_read(void *arg, uint32_t ifindex, struct ant_link_reading *reading)
{
	struct antd_instance *instance = arg;
	struct antd_device *top = antd_device_read(instance->devices, ifindex), *device = top;
	struct ant_link_reading parts = {};

	if (!antd_sensor_is_bypassed(instance, ifindex))
		parts.rx_bytes = top->rx_bytes;
	for (int depth = 0;; depth++) {
		const struct interface *ifp =
			if_lookup_by_index(device->ifindex, instance->vrf->vrf_id);

		top->rate_source = read_device(device, ifp, &parts);
		if (parts.rate_bps || !device->trunk || depth == MOST_TRUNKS)
			break;
		device = antd_device_read(instance->devices, device->trunk);
	}
	accumulate(top, device->ifindex, &parts);
	*reading = top->totals;
}

struct antd_rate antd_sensor_rate(const struct antd_instance *instance, ifindex_t ifindex)
{
	const struct antd_device *device = antd_device_find(instance->devices, ifindex);
	struct antd_rate rate = { .source = "unknown" };

	if (!device || !device->rate_source)
		return rate;
	rate.bps = device->totals.rate_bps;
	rate.source = device->rate_source;
	if (device->bottleneck != ifindex)
		rate.trunk = if_lookup_by_index(device->bottleneck, instance->vrf->vrf_id);
	return rate;
}

void antd_sensor_forget(struct antd_instance *instance, ifindex_t ifindex)
{
	/* An interface may be both a link and an uplink, so it is kept while it is still either. */
	if (instance->engine && (ant_link_find(instance->engine, ifindex) ||
				 ant_uplink_find(instance->engine, ifindex)))
		return;
	antd_device_forget(instance->devices, ifindex);
}

void antd_sensor_start(struct antd_instance *instance)
{
	instance->devices = antd_devices_new(instance->vrf->vrf_id);
}

void antd_sensor_stop(struct antd_instance *instance)
{
	antd_devices_free(&instance->devices);
}
