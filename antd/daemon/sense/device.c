// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel dumps the qdiscs of all devices or of none, and announces to every listener one that
 * is asked for alone. So they are dumped while the machine has few, and asked for otherwise.
 * A device's classes, which may be thousands, are surveyed seldom and a slice at a time.
 */
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>

#include "antd/daemon/sense/device.h"

DEFINE_MTYPE_STATIC(ANTD, DEVICE, "Ant routing device");

#define FRESH (5 * ANT_MS)
#define MEMORY (60 * ANT_SECOND)
#define SURVEY_INTERVAL ANT_SECOND
#define SURVEY_INTERVAL_A_CLASS (ANT_MS / 2)
/*
 * A dump may have this many qdiscs, and so many more for each device that is read. Beyond that, it
 * costs less to ask for each device's root.
 */
#define MOST_DUMPED 128
#define MOST_DUMPED_A_DEVICE 16
#define MOST_LEAVES 64

struct antd_devices {
	vrf_id_t vrf_id;
	struct antd_device **all; /* darr */
	struct mnl_socket *netlink;
	ant_time_t dumped, crowded_until;
	size_t dump_size;

	struct mnl_socket *survey_netlink;
	ifindex_t surveying;	   /* or 0 */
	struct antd_queue *survey; /* darr */
	bool survey_lacks_leaves;
	struct event *t_survey;
};

struct antd_device *antd_device_find(const struct antd_devices *devices, ifindex_t ifindex)
{
	struct antd_device **device;

	darr_foreach_p (devices->all, device)
		if ((*device)->ifindex == ifindex)
			return *device;
	return NULL;
}

static int on_link(const struct nlmsghdr *message, void *arg)
{
	static const char *const unwired[] = { "tun", "veth", "netkit" };
	static const char *const tenants[] = { "vlan",	 "macvlan", "macvtap",
					       "ipvlan", "ipvtap",  "macsec" };
	static const char *const bypassable[] = { "vlan", "bridge", "ppp" };
	size_t header = sizeof(struct ifinfomsg);
	const struct nlattr *info = antd_netlink_find(message, header, IFLA_LINKINFO, 0);
	const struct nlattr *kind = antd_netlink_find_nested(info, 0, IFLA_INFO_KIND, 0);
	const struct nlattr *lower =
		antd_netlink_find(message, header, IFLA_LINK, sizeof(uint32_t));
	struct antd_device *device = arg;

	for (size_t i = 0; i < array_size(unwired); i++)
		device->has_speed &= !antd_netlink_says(kind, unwired[i]);
	for (size_t i = 0; i < array_size(bypassable); i++)
		device->bypassable |= antd_netlink_says(kind, bypassable[i]);
	if (!lower || antd_netlink_find(message, header, IFLA_LINK_NETNSID, 0))
		return MNL_CB_OK;
	for (size_t i = 0; i < array_size(tenants); i++)
		if (antd_netlink_says(kind, tenants[i]))
			device->trunk = mnl_attr_get_u32(lower);
	return MNL_CB_OK;
}

static struct antd_device *add(struct antd_devices *devices, ifindex_t ifindex)
{
	struct antd_device *device = XCALLOC(MTYPE_DEVICE, sizeof(*device));
	struct ifinfomsg request = { .ifi_index = ifindex };

	device->ifindex = ifindex;
	device->has_speed = true;
	antd_netlink_ask(devices->netlink, RTM_GETLINK, 0, &request, sizeof(request), on_link,
			 device);
	darr_push(devices->all, device);
	devices->dumped = 0;
	return device;
}

static void remove_at(struct antd_devices *devices, size_t index)
{
	struct antd_device *device = devices->all[index];

	darr_remove(devices->all, index);
	antd_shaper_clear(&device->shaper);
	darr_free(device->qdiscs);
	XFREE(MTYPE_DEVICE, device);
}

void antd_device_forget(struct antd_devices *devices, ifindex_t ifindex)
{
	ant_time_t now = antd_now();

	for (size_t i = darr_len(devices->all); i--;)
		if (devices->all[i]->ifindex == ifindex || now - devices->all[i]->read > MEMORY)
			remove_at(devices, i);
}

static int on_counters(const struct nlmsghdr *message, void *arg)
{
	struct antd_device *device = arg;
	struct rtnl_link_stats64 counters;
	size_t size = offsetof(struct rtnl_link_stats64, multicast);
	const struct nlattr *found =
		antd_netlink_find(message, sizeof(struct if_stats_msg), IFLA_STATS_LINK_64, size);

	if (!found)
		return MNL_CB_OK;
	memcpy(&counters, mnl_attr_get_payload(found), size);
	device->tx_bytes = counters.tx_bytes;
	device->tx_packets = counters.tx_packets;
	device->tx_dropped = counters.tx_dropped;
	device->rx_bytes = counters.rx_bytes;
	return MNL_CB_OK;
}

static void read_counters(const struct antd_devices *devices, struct antd_device *device)
{
	struct if_stats_msg request = { .ifindex = device->ifindex,
					.filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64) };

	antd_netlink_ask(devices->netlink, RTM_GETSTATS, 0, &request, sizeof(request), on_counters,
			 device);
}

static int on_queue(const struct nlmsghdr *message, void *arg)
{
	struct antd_queue **queues = arg, queue;

	if (antd_queue_parse(message, &queue))
		darr_push(*queues, queue);
	return MNL_CB_OK;
}

static int on_dumped(const struct nlmsghdr *message, void *arg)
{
	const struct tcmsg *qdisc = mnl_nlmsg_get_payload(message);
	struct antd_devices *devices = arg;
	struct antd_device *device = antd_device_find(devices, qdisc->tcm_ifindex);

	devices->dump_size++;
	return device ? on_queue(message, &device->qdiscs) : MNL_CB_OK;
}

/* Only closing its socket ends a dump early. */
static void dump_qdiscs(struct antd_devices *devices, ant_time_t now)
{
	size_t most = MOST_DUMPED + MOST_DUMPED_A_DEVICE * darr_len(devices->all);
	struct antd_device **device;
	struct tcmsg request = {};

	darr_foreach_p (devices->all, device)
		darr_reset((*device)->qdiscs);
	devices->dumped = now;
	devices->dump_size = 0;
	if (!antd_netlink_send(devices->netlink, RTM_GETQDISC, NLM_F_DUMP, &request,
			       sizeof(request)))
		return;
	while (antd_netlink_receive(devices->netlink, on_dumped, devices))
		if (devices->dump_size > most) {
			antd_netlink_close(&devices->netlink);
			devices->netlink = antd_netlink_open(devices->vrf_id, 0);
			devices->crowded_until = now + MEMORY;
			return;
		}
}

/* The qdisc under `parent`, and those that it wraps. */
static void ask_qdiscs(const struct antd_devices *devices, ifindex_t ifindex, uint32_t parent,
		       struct antd_queue **queues)
{
	struct tcmsg request = { .tcm_ifindex = ifindex, .tcm_parent = parent };
	size_t known;

	do {
		known = darr_len(*queues);
		antd_netlink_ask(devices->netlink, RTM_GETQDISC, NLM_F_ECHO, &request,
				 sizeof(request), on_queue, queues);
		if (!*queues || darr_len(*queues) == known)
			return;
		request.tcm_parent = TC_H_MAKE((*queues)[known].id, 1);
	} while ((*queues)[known].layout == ANTD_QUEUE_WRAPPER);
}

/* Asks for the qdisc under each class. If there are too many, the classes' own figures are used. */
static void ask_leaves(const struct antd_devices *devices, ifindex_t ifindex,
		       struct antd_queue **queues)
{
	size_t count = darr_len(*queues), leaves = 0;

	for (size_t i = 0; i < count; i++)
		leaves += (*queues)[i].leaf != 0;
	for (size_t i = 0; i < count && leaves <= MOST_LEAVES; i++)
		if ((*queues)[i].leaf)
			ask_qdiscs(devices, ifindex, (*queues)[i].id, queues);
}

static void end_survey(struct antd_device *device, struct antd_queue **queues)
{
	ant_time_t now = antd_now();

	antd_shaper_rebuild(&device->shaper, *queues, darr_len(*queues),
			    (double)(now - device->surveyed) / ANT_SECOND);
	device->surveyed = now;
	device->next_survey =
		now + MAX(SURVEY_INTERVAL, darr_len(*queues) * SURVEY_INTERVAL_A_CLASS);
	darr_free(*queues);
}

static void on_survey(struct event *event);

/* Each step reads twice, so that a short answer and the message that ends it take only one step. */
static void continue_survey(struct antd_devices *devices)
{
	struct antd_device *device = antd_device_find(devices, devices->surveying);
	bool more = true;

	for (int i = 0; i < 2 && more; i++)
		more = antd_netlink_receive(devices->survey_netlink, on_queue, &devices->survey);
	if (more) {
		event_add_timer_msec(master, on_survey, devices, 1, &devices->t_survey);
		return;
	}
	if (devices->survey_lacks_leaves)
		ask_leaves(devices, devices->surveying, &devices->survey);
	devices->surveying = 0;
	if (device)
		end_survey(device, &devices->survey);
	darr_free(devices->survey);
}

static void on_survey(struct event *event)
{
	continue_survey(EVENT_ARG(event));
}

static void begin_survey(struct antd_devices *devices, struct antd_device *device)
{
	struct tcmsg request = { .tcm_ifindex = device->ifindex };
	struct antd_queue *queues = NULL, *qdisc;
	bool has_classes = false;

	darr_foreach_p (device->qdiscs, qdisc) {
		darr_push(queues, *qdisc);
		has_classes |= antd_queue_has_classes(qdisc);
	}
	if (!has_classes) {
		end_survey(device, &queues);
	} else if (!devices->surveying &&
		   antd_netlink_send(devices->survey_netlink, RTM_GETTCLASS, NLM_F_DUMP, &request,
				     sizeof(request))) {
		devices->surveying = device->ifindex;
		devices->survey = queues;
		devices->survey_lacks_leaves = device->read < devices->crowded_until;
		continue_survey(devices);
	} else {
		darr_free(queues);
	}
}

static void read_queues(struct antd_devices *devices, struct antd_device *device, ant_time_t now)
{
	bool due = now >= device->next_survey;
	const struct antd_queue *qdisc;

	if (now >= devices->crowded_until && now - devices->dumped >= FRESH)
		dump_qdiscs(devices, now);
	if (now < devices->crowded_until) {
		darr_reset(device->qdiscs);
		if (due || !antd_shaper_is_absent(&device->shaper))
			ask_qdiscs(devices, device->ifindex, TC_H_ROOT, &device->qdiscs);
	}

	/* A small tree need not wait for its next reading to show a change. */
	darr_foreach_p (device->qdiscs, qdisc)
		if (!antd_shaper_update(&device->shaper, qdisc))
			due |= device->next_survey - device->surveyed <= SURVEY_INTERVAL;
	if (due)
		begin_survey(devices, device);
}

struct antd_device *antd_device_read(struct antd_devices *devices, ifindex_t ifindex)
{
	struct antd_device *device = antd_device_find(devices, ifindex);
	ant_time_t now = antd_now();

	if (!device)
		device = add(devices, ifindex);
	else if (now - device->read < FRESH)
		return device;
	device->read = now;
	read_counters(devices, device);
	read_queues(devices, device, now);
	return device;
}

uint32_t antd_device_root(const struct antd_device *device)
{
	const struct antd_queue *qdisc;

	darr_foreach_p (device->qdiscs, qdisc)
		if (qdisc->parent == TC_H_ROOT)
			return qdisc->id;
	return 0;
}

struct antd_devices *antd_devices_new(vrf_id_t vrf_id)
{
	struct antd_devices *devices = XCALLOC(MTYPE_DEVICE, sizeof(*devices));

	devices->vrf_id = vrf_id;
	devices->netlink = antd_netlink_open(vrf_id, 0);
	devices->survey_netlink = antd_netlink_open(vrf_id, 0);
	return devices;
}

void antd_devices_free(struct antd_devices **freed)
{
	struct antd_devices *devices = *freed;

	while (darr_len(devices->all))
		remove_at(devices, darr_lasti(devices->all));
	darr_free(devices->all);
	darr_free(devices->survey);
	event_cancel(&devices->t_survey);
	antd_netlink_close(&devices->netlink);
	antd_netlink_close(&devices->survey_netlink);
	XFREE(MTYPE_DEVICE, *freed);
}
