// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/gen_stats.h>
#include <linux/if_link.h>
#include <linux/pkt_sched.h>

#include "antd/daemon/sense/sensor.h"
#include "antd/daemon/sense/shaper.h"

DEFINE_MTYPE_STATIC(ANTD, SENSOR, "Ant routing link sensor");

#define FRESH (5 * ANT_MS)
#define CLASSES_FRESH ANT_SECOND
#define BITS_A_MEGABIT UINT64_C(1000000)

struct antd_sensor {
	ant_time_t queues_read;
};

struct antd_link_sensor {
	struct ant_link_reading reading;
	ant_time_t read, classes_read;
	uint64_t qdisc_rate, class_rate;
	bool has_classes;
};

static void read_root_queue(struct antd_link_sensor *sensor, const struct nlmsghdr *message)
{
	const struct gnet_stats_queue *queue;
	const struct nlattr *kind = antd_netlink_find(message, sizeof(struct tcmsg), TCA_KIND, 1);
	const struct nlattr *found = antd_netlink_find_nested(
		antd_netlink_find(message, sizeof(struct tcmsg), TCA_STATS2, 0), TCA_STATS_QUEUE,
		sizeof(*queue));

	sensor->has_classes = kind && strmatch(mnl_attr_get_str(kind), "htb");
	if (!found)
		return;
	queue = mnl_attr_get_payload(found);
	sensor->reading.backlog_bytes = queue->backlog;
	sensor->reading.dropped_packets = queue->drops;
}

static int on_qdisc(const struct nlmsghdr *message, void *instance)
{
	const struct tcmsg *qdisc = mnl_nlmsg_get_payload(message);
	struct antd_interface *link = antd_link_find(instance, qdisc->tcm_ifindex);

	if (!link)
		return MNL_CB_OK;
	if (qdisc->tcm_parent == TC_H_ROOT)
		read_root_queue(link->sensor, message);
	link->sensor->qdisc_rate = MAX(link->sensor->qdisc_rate, antd_shaper_rate(message));
	return MNL_CB_OK;
}

/* One dump serves all links. Asking for a single qdisc would announce it to every listener. */
static void read_queues(struct antd_instance *instance)
{
	struct tcmsg request = {};
	struct antd_interface **link;

	darr_foreach_p (instance->links, link)
		(*link)->sensor->qdisc_rate = 0;
	antd_netlink_ask(instance->netlink, RTM_GETQDISC, NLM_F_DUMP, &request, sizeof(request),
			 on_qdisc, instance);
}

static int on_class(const struct nlmsghdr *message, void *arg)
{
	struct antd_link_sensor *sensor = arg;

	sensor->class_rate = MAX(sensor->class_rate, antd_shaper_rate(message));
	return MNL_CB_OK;
}

static void read_classes(struct antd_interface *link)
{
	struct tcmsg request = { .tcm_ifindex = link->link_id };

	link->sensor->class_rate = 0;
	antd_netlink_ask(link->instance->netlink, RTM_GETTCLASS, NLM_F_DUMP, &request,
			 sizeof(request), on_class, link->sensor);
}

static int on_counters(const struct nlmsghdr *message, void *arg)
{
	struct ant_link_reading *reading = arg;
	struct rtnl_link_stats64 counters;
	size_t size = offsetof(struct rtnl_link_stats64, rx_errors);
	const struct nlattr *found =
		antd_netlink_find(message, sizeof(struct if_stats_msg), IFLA_STATS_LINK_64, size);

	if (!found)
		return MNL_CB_OK;
	memcpy(&counters, mnl_attr_get_payload(found), size);
	reading->tx_bytes = counters.tx_bytes;
	reading->tx_packets = counters.tx_packets;
	reading->rx_bytes = counters.rx_bytes;
	return MNL_CB_OK;
}

static void read_counters(struct antd_interface *link)
{
	struct if_stats_msg request = { .ifindex = link->link_id,
					.filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64) };

	antd_netlink_ask(link->instance->netlink, RTM_GETSTATS, 0, &request, sizeof(request),
			 on_counters, &link->sensor->reading);
}

static bool renew(ant_time_t *stamp, ant_time_t now, ant_time_t fresh)
{
	if (*stamp && now - *stamp < fresh)
		return false;
	*stamp = now;
	return true;
}

void antd_sensor_read(void *arg, uint32_t link_id, struct ant_link_reading *reading)
{
	struct antd_instance *instance = arg;
	struct antd_interface *link = antd_link_find(instance, link_id);
	ant_time_t now = antd_now();
	const char *source;

	if (!link) {
		*reading = (struct ant_link_reading){};
		return;
	}

	if (renew(&instance->sensor->queues_read, now, FRESH) || !link->sensor->read)
		read_queues(instance);
	if (link->sensor->has_classes && renew(&link->sensor->classes_read, now, CLASSES_FRESH))
		read_classes(link);
	if (renew(&link->sensor->read, now, FRESH))
		read_counters(link);

	*reading = link->sensor->reading;
	reading->rate_bps = antd_sensor_rate(link, &source);
}

uint64_t antd_sensor_rate(const struct antd_interface *link, const char **source)
{
	const struct antd_link_sensor *sensor = link->sensor;
	uint32_t speed = link->ifp->speed;

	*source = "configured";
	if (link->settings.rate_bps)
		return link->settings.rate_bps;
	if (link->ifp->bandwidth)
		return link->ifp->bandwidth * BITS_A_MEGABIT;

	*source = "shaper";
	if (sensor->has_classes && sensor->class_rate)
		return sensor->class_rate;
	if (sensor->qdisc_rate)
		return sensor->qdisc_rate;

	*source = "device";
	if (speed && speed != UINT32_MAX)
		return speed * BITS_A_MEGABIT;

	*source = "unknown";
	return 0;
}

void antd_sensor_start(struct antd_instance *instance)
{
	instance->sensor = XCALLOC(MTYPE_SENSOR, sizeof(*instance->sensor));
}

void antd_sensor_stop(struct antd_instance *instance)
{
	XFREE(MTYPE_SENSOR, instance->sensor);
}

void antd_sensor_attach(struct antd_interface *link)
{
	link->sensor = XCALLOC(MTYPE_SENSOR, sizeof(*link->sensor));
}

void antd_sensor_detach(struct antd_interface *link)
{
	XFREE(MTYPE_SENSOR, link->sensor);
}
