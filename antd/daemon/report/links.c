// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports on interfaces and neighbours. */
#include <zebra.h>

#include <math.h>

#include "antd/daemon/core/interface.h"
#include "antd/daemon/net/link.h"
#include "antd/daemon/report/fields.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/zebra/bfd.h"

#define REFUSAL_MEMORY (10 * ANT_SECOND)

static const char *last_refusal(const struct antd_interface *link, const struct ant_link *known)
{
	ant_time_t recent = antd_now() - REFUSAL_MEMORY;

	if (known->refusal && known->refused > recent)
		return known->refusal;
	if (link->net->heard_off_link && link->net->heard_off_link > recent)
		return "not from the link";
	return NULL;
}

static void add_loss(json_object *entry, const struct ant_gauge *gauge)
{
	antd_add_real(entry, "lossPercent", ANTD_PERCENT * gauge->loss);
	if (gauge->delivery.heard)
		antd_add_real(entry, "dataLossPercent", ANTD_PERCENT * ant_gauge_data_loss(gauge));
	if (antd_source_name(gauge->loss_source))
		json_object_string_add(entry, "lossSource", antd_source_name(gauge->loss_source));
}

/* Each figure is that of the neighbour for which it is worst. */
static void add_outcome(json_object *entry, const struct antd_interface *link,
			const struct antd_rate *rate)
{
	const struct ant_gauge *slowest = NULL, *lossiest = NULL;

	ant_each_neighbor (link->instance->engine, neighbor) {
		const struct ant_gauge *gauge = &neighbor->gauge;

		if (neighbor->link->id != link->link_id || !gauge->measured)
			continue;
		if (gauge->capacity > 0 && (!slowest || gauge->capacity < slowest->capacity))
			slowest = gauge;
		if (!lossiest || gauge->loss > lossiest->loss)
			lossiest = gauge;
	}
	if (slowest)
		antd_add_capacity(entry, slowest->capacity, slowest->capacity_source, rate);
	if (lossiest)
		add_loss(entry, lossiest);
}

/*
 * Returns the load of the link itself or of the way to one of its neighbours, whichever is highest.
 */
static double load_of(const struct antd_interface *link, const struct ant_meter *meter)
{
	double percent = ANTD_PERCENT * ant_meter_load(meter);

	ant_each_neighbor (link->instance->engine, neighbor)
		if (neighbor->link->id == link->link_id)
			percent = fmax(percent, ANTD_PERCENT * ant_gauge_load(&neighbor->gauge));
	return percent;
}

static void add_link(json_object *entry, const struct antd_interface *link)
{
	const struct ant_link *known = ant_link_find(link->instance->engine, link->link_id);
	const char *refusal = last_refusal(link, known);
	struct antd_rate rate = antd_sensor_rate(link->instance, link->link_id);

	json_object_string_addf(entry, "address", "%pIA", &link->config.source);
	json_object_int_add(entry, "neighborCount", known->neighbor_count);
	antd_add_meter(entry, &known->meter, &rate, load_of(link, &known->meter));
	add_outcome(entry, link, &rate);
	json_object_int_add(entry, "controlBytes", known->control_bytes);
	json_object_boolean_add(entry, "authenticated", known->keys);
	if (antd_counts_obstacle(link))
		json_object_string_add(entry, "notCounted", antd_counts_obstacle(link));
	if (refusal)
		json_object_string_add(entry, "lastRefusal", refusal);
}

json_object *antd_report_interfaces(struct antd_instance *instance, const char *name)
{
	struct vrf *vrf = vrf_lookup_by_name(instance->vrf_name);
	json_object *interfaces = json_object_new_array();
	struct interface *ifp;

	FOR_ALL_INTERFACES (vrf, ifp) {
		const struct antd_interface *link = ifp->info;
		const char *trouble = link->instance ? link->net->key_trouble : NULL;
		json_object *entry;

		if (name ? !strmatch(name, ifp->name) : !link->settings.enable)
			continue;
		entry = antd_add_entry(interfaces);
		json_object_string_add(entry, "name", ifp->name);
		json_object_boolean_add(entry, "up", link->instance && !trouble);
		json_object_string_add(entry, "status", trouble ? trouble : link->status);
		if (link->instance)
			add_link(entry, link);
	}
	return interfaces;
}

static const char *state_of(const struct ant_neighbor *neighbor)
{
	if (!ant_neighbor_is_up(neighbor))
		return "init";
	if (ant_neighbor_is_restarting(neighbor))
		return "restarting";
	if (ant_neighbor_is_suspect(neighbor))
		return "suspect";
	if (neighbor->damped)
		return "damped";
	return ant_neighbor_says(neighbor, ANT_FLAG_DRAINING) ? "draining" : "up";
}

static void add_gauge(json_object *entry, const struct antd_instance *instance,
		      const struct ant_neighbor *neighbor)
{
	struct antd_rate rate = antd_sensor_rate(instance, neighbor->link->id);
	const struct ant_gauge *gauge = &neighbor->gauge;

	antd_add_real(entry, "rttMs", ANTD_IN_MS * gauge->rtt);
	antd_add_real(entry, "delayMs", ANTD_IN_MS * gauge->delay);
	antd_add_real(entry, "queueDelayMs", ANTD_IN_MS * gauge->queue_delay);
	add_loss(entry, gauge);
	antd_add_real(entry, "loadPercent", ANTD_PERCENT * ant_gauge_load(&neighbor->gauge));
	antd_add_capacity(entry, gauge->capacity, gauge->capacity_source, &rate);
	antd_add_real(entry, "priceMs", ANTD_IN_MS * gauge->price);
}

static void add_counts(json_object *entry, const struct antd_interface *link,
		       const struct ant_neighbor *neighbor)
{
	struct ant_counts sent, received;

	if (!antd_counts_of(link, &neighbor->address, &sent, &received))
		return;
	json_object_int_add(entry, "sentPackets", sent.packets);
	json_object_int_add(entry, "sentBytes", sent.bytes);
	json_object_int_add(entry, "receivedPackets", received.packets);
	json_object_int_add(entry, "receivedBytes", received.bytes);
}

static void add_checks(json_object *entry, const struct ant_neighbor_checks *checks)
{
	if (checks->size.peer_mtu)
		json_object_int_add(entry, "mtu", checks->size.peer_mtu);
	json_object_boolean_add(entry, "losesLargePackets", checks->size.failed);
	json_object_boolean_add(entry, "forwardsIpv4", !checks->transit[ANT_IPV4].peer_stopped);
	json_object_boolean_add(entry, "forwardsIpv6", !checks->transit[ANT_IPV6].peer_stopped);
}

json_object *antd_report_neighbors(struct antd_instance *instance, const char *name)
{
	json_object *neighbors = json_object_new_array();
	struct ant_neighbor **slot;

	darr_foreach_p (instance->engine->neighbors, slot) {
		const struct ant_neighbor *neighbor = *slot;
		const struct antd_interface *link;
		json_object *entry;
		const char *bfd;

		link = neighbor ? antd_link_find(instance, neighbor->link->id) : NULL;
		if (!link || (name && !strmatch(name, link->ifp->name)))
			continue;

		entry = antd_add_neighbor(neighbors, instance, neighbor);
		json_object_string_add(entry, "state", state_of(neighbor));
		if (ant_neighbor_is_up(neighbor))
			antd_add_age(entry, "uptimeSeconds", neighbor->since);
		if (neighbor->gauge.measured)
			add_gauge(entry, instance, neighbor);
		add_counts(entry, link, neighbor);
		if (neighbor->checks)
			add_checks(entry, neighbor->checks);
		bfd = antd_bfd_state(link, neighbor);
		if (bfd)
			json_object_string_add(entry, "bfd", bfd);
	}
	return neighbors;
}
