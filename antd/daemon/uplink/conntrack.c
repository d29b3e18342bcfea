// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * conntrack decides on NAT at a flow's first packet, and a flow that keeps sending never expires.
 * So there are two kinds of entry that keep one dead:
 *
 * - It is translated to the address of an uplink that it no longer leaves by.
 * - It began while another gateway carried it, and now leaves untranslated by an uplink with NAT.
 *
 * The table is walked just after a change, and again once the routes have surely followed.
 */
#include <zebra.h>

#include <libnetfilter_conntrack/libnetfilter_conntrack.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/uplink/conntrack.h"

DEFINE_MTYPE_STATIC(ANTD, SWEEP, "Ant routing conntrack sweep");

#define FIRST_WALK_MS 100
#define SECOND_WALK_MS 1500
#define CONNTRACK_TYPE(message) (NFNL_SUBSYS_CTNETLINK << 8 | (message))

struct left_uplink {
	struct prefix subnet;
	ifindex_t ifindex;
};

struct antd_sweep {
	struct mnl_socket *reader, *remover;
	struct left_uplink *left;      /* darr */
	struct nf_conntrack **entries; /* darr: the slice that has just been read */
	unsigned int walks_left, removed;
	bool is_walking;
	struct event *t_walk;
};

enum end {
	SOURCE,
	TRANSLATED_SOURCE,
	DESTINATION, /* after any translation */
};

static struct prefix address_of(const struct nf_conntrack *entry, enum end end)
{
	static const enum nf_conntrack_attr attributes[][ANT_FAMILIES] = {
		[SOURCE] = { ATTR_ORIG_IPV4_SRC, ATTR_ORIG_IPV6_SRC },
		[TRANSLATED_SOURCE] = { ATTR_REPL_IPV4_DST, ATTR_REPL_IPV6_DST },
		[DESTINATION] = { ATTR_REPL_IPV4_SRC, ATTR_REPL_IPV6_SRC },
	};
	struct prefix address = { .family = nfct_get_attr_u8(entry, ATTR_L3PROTO) };
	const void *bytes = nfct_get_attr(entry, attributes[end][address.family == AF_INET6]);

	address.prefixlen = 8 * prefix_blen(&address);
	if (bytes)
		memcpy(&address.u, bytes, prefix_blen(&address));
	return address;
}

static bool lies_in(const struct prefix *subnet, const struct prefix *address)
{
	return subnet->family == address->family && prefix_match(subnet, address);
}

static bool is_own_address(const struct antd_instance *instance, const struct prefix *address)
{
	return if_address_is_local(&address->u, address->family, instance->vrf->vrf_id);
}

/*
 * Whether a working uplink has this address. That can be so even though a failed uplink had it too,
 * because two providers' routers may use the same private subnet.
 */
static bool is_in_use(const struct antd_instance *instance, const struct prefix *address)
{
	antd_each_provider (instance, provider) {
		const struct antd_service *service =
			&provider->services[address->family == AF_INET6];

		if (service->was_used && service->subnet.family &&
		    !memcmp(&service->subnet.u, &address->u, prefix_blen(address)))
			return true;
	}
	return false;
}

static int on_route(const struct nlmsghdr *message, void *ifindex)
{
	*(ifindex_t *)ifindex = antd_route_number(message, RTA_OIF);
	return MNL_CB_OK;
}

/* The interface by which the flow would now leave, or 0. */
static ifindex_t way_of(const struct antd_instance *instance, const struct nf_conntrack *entry)
{
	struct prefix destination = address_of(entry, DESTINATION);
	ifindex_t ifindex = 0;

	antd_netlink_ask_route(instance->netlink, instance->vrf, &destination, 0, on_route,
			       &ifindex);
	return ifindex;
}

static bool has_stale_address(const struct antd_instance *instance,
			      const struct nf_conntrack *entry)
{
	struct prefix translated = address_of(entry, TRANSLATED_SOURCE);
	const struct left_uplink *left;

	antd_each_provider (instance, provider) {
		struct antd_service *service = &provider->services[translated.family == AF_INET6];

		service->translates |= lies_in(&service->subnet, &translated);
	}
	darr_foreach_p (instance->providers->sweep->left, left) {
		ifindex_t way;

		if (!lies_in(&left->subnet, &translated) || is_in_use(instance, &translated))
			continue;
		/* With no other way to go, the flow may yet outlive the failure. */
		way = way_of(instance, entry);
		return !left->ifindex || (way && way != left->ifindex);
	}
	return false;
}

static bool lacks_translation(const struct antd_instance *instance,
			      const struct nf_conntrack *entry)
{
	struct prefix source = address_of(entry, SOURCE);
	enum ant_family family = source.family == AF_INET ? ANT_IPV4 : ANT_IPV6;
	const struct antd_provider *way;
	bool has_returned = false;

	antd_each_provider (instance, provider)
		has_returned |= provider->services[family].was_unused &&
				provider->services[family].was_used;
	if (!has_returned || is_own_address(instance, &source))
		return false;
	way = antd_provider_find(instance, way_of(instance, entry));
	return way && way->services[family].translates;
}

static void remove_entry(struct antd_sweep *sweep, const struct nf_conntrack *entry)
{
	uint8_t buffer[512] __attribute__((aligned(8)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct nfgenmsg *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	struct nf_conntrack *name = nfct_new();

	if (!name)
		return;
	/* Without a tuple, the request would flush the whole table. */
	nfct_copy(name, entry, NFCT_CP_ORIG);
	if (nfct_attr_is_set(entry, ATTR_ZONE) > 0)
		nfct_copy_attr(name, entry, ATTR_ZONE);
	header->nfgen_family = nfct_get_attr_u8(entry, ATTR_L3PROTO);
	if (nfct_nlmsg_build(request, name) == 0 &&
	    antd_netlink_find(request, sizeof(*header), CTA_TUPLE_ORIG, 0))
		sweep->removed +=
			!antd_netlink_change(sweep->remover, CONNTRACK_TYPE(IPCTNL_MSG_CT_DELETE),
					     0, header, mnl_nlmsg_get_payload_len(request));
	nfct_destroy(name);
}

static int on_entry(const struct nlmsghdr *message, void *arg)
{
	struct antd_sweep *sweep = arg;
	struct nf_conntrack *entry = nfct_new();

	if (entry && nfct_nlmsg_parse(message, entry) == 0)
		darr_push(sweep->entries, entry);
	else if (entry)
		nfct_destroy(entry);
	return MNL_CB_OK;
}

static void judge_slice(struct antd_instance *instance)
{
	struct antd_sweep *sweep = instance->providers->sweep;

	while (darr_len(sweep->entries)) {
		struct nf_conntrack *entry = darr_pop(sweep->entries);
		uint32_t status = nfct_get_attr_u32(entry, ATTR_STATUS);

		if (status & IPS_SRC_NAT
			    ? has_stale_address(instance, entry)
			    : !(status & IPS_DST_NAT) && lacks_translation(instance, entry))
			remove_entry(sweep, entry);
		nfct_destroy(entry);
	}
}

static void finish(struct antd_instance *instance)
{
	if (instance->providers->sweep->removed)
		zlog_info("Removed %u conntrack entries of flows that had to change their uplink",
			  instance->providers->sweep->removed);
	/*
	 * An uplink stays marked until NAT has been seen on it. Before that, antd cannot tell
	 * whether an entry ought to have been translated.
	 */
	antd_each_provider (instance, provider)
		ant_each_family (family)
			if (provider->services[family].was_used &&
			    provider->services[family].translates)
				provider->services[family].was_unused = false;
	antd_conntrack_stop(instance);
}

static void on_walk(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_sweep *sweep = instance->providers->sweep;

	if (!sweep->is_walking) {
		sweep->walks_left--;
		frr_with_privs (&antd_privs) {
			sweep->is_walking = antd_netlink_send(
				sweep->reader, CONNTRACK_TYPE(IPCTNL_MSG_CT_GET), NLM_F_DUMP,
				&(struct nfgenmsg){}, sizeof(struct nfgenmsg));
		}
	}
	sweep->is_walking =
		sweep->is_walking && antd_netlink_receive(sweep->reader, on_entry, sweep);
	judge_slice(instance);
	if (sweep->is_walking || sweep->walks_left)
		event_add_timer_msec(master, on_walk, instance,
				     sweep->is_walking ? 0 : SECOND_WALK_MS, &sweep->t_walk);
	else
		finish(instance);
}

void antd_conntrack_return(struct antd_instance *instance)
{
	struct antd_sweep *sweep = instance->providers->sweep;

	if (!sweep) {
		sweep = instance->providers->sweep = XCALLOC(MTYPE_SWEEP, sizeof(*sweep));
		sweep->reader = antd_netlink_try(instance->vrf->vrf_id, NETLINK_NETFILTER, 0);
		sweep->remover = antd_netlink_try(instance->vrf->vrf_id, NETLINK_NETFILTER, 0);
	}
	sweep->walks_left = 2;
	event_cancel(&sweep->t_walk);
	event_add_timer_msec(master, on_walk, instance, FIRST_WALK_MS, &sweep->t_walk);
}

void antd_conntrack_leave(struct antd_instance *instance, const struct prefix *subnet,
			  ifindex_t uplink)
{
	if (!subnet->family)
		return;
	antd_conntrack_return(instance);
	darr_push(instance->providers->sweep->left, ((struct left_uplink){ *subnet, uplink }));
}

bool antd_conntrack_is_sweeping(const struct antd_instance *instance)
{
	return instance->providers->sweep;
}

void antd_conntrack_stop(struct antd_instance *instance)
{
	struct antd_sweep *sweep = instance->providers->sweep;

	if (!sweep)
		return;
	event_cancel(&sweep->t_walk);
	antd_netlink_close(&sweep->reader);
	antd_netlink_close(&sweep->remover);
	darr_free(sweep->left);
	darr_free(sweep->entries);
	XFREE(MTYPE_SWEEP, instance->providers->sweep);
}
