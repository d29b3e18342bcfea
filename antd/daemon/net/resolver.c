// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hellos keep the kernel's entry for one of a neighbour's addresses right, but data may use
 * another. That entry outlives a change of MAC address by many seconds. And once it has failed, a
 * nexthop group passes the hop over, so that no packet asks again.
 *
 * Only a neighbour that is heard in its session is looked at, and no MAC address is ever written.
 */
#include <zebra.h>

#include <linux/neighbour.h>

#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/resolver.h"

DEFINE_MTYPE_STATIC(ANTD, RESOLVER, "Ant routing address resolution");

#define NUD_LEARNT (NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE)

enum {
	HELLOS,
	GATEWAY_IPV4,
	GATEWAY_IPV6,
	ADDRESSES
};

struct watch {
	ifindex_t ifindex;
	struct ipaddr addresses[ADDRESSES];
	/*
	 * The source of the neighbour's hellos, when its ARP and ND entries were last compared with
	 * it.
	 */
	struct ethaddr mac;
	ant_time_t since; /* of the adjacency */
	ant_time_t checked;
	bool due;
};

struct antd_resolver {
	struct mnl_socket *monitor;
	struct watch *watches; /* darr, by the neighbour's slot */
};

struct entry {
	uint16_t state;	 /* NUD_NONE without one */
	bool is_dynamic; /* and not a controller's */
	struct ethaddr mac;
};

static size_t size_of(const struct ipaddr *address)
{
	return IS_IPADDR_V4(address) ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN;
}

static int on_entry(const struct nlmsghdr *message, void *arg)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *mac =
		antd_netlink_find(message, sizeof(*header), NDA_LLADDR, ETH_ALEN);
	struct entry *entry = arg;

	entry->state = header->ndm_state;
	entry->is_dynamic = !(header->ndm_flags & NTF_EXT_LEARNED);
	if (mac)
		memcpy(&entry->mac, mnl_attr_get_payload(mac), ETH_ALEN);
	return MNL_CB_OK;
}

static struct entry ask(const struct antd_instance *instance, uint16_t type, ifindex_t ifindex,
			const struct ipaddr *address)
{
	struct entry entry = {};

	antd_netlink_ask_neighbor(instance->netlink, type, type == RTM_NEWNEIGH ? NTF_USE : 0,
				  ifindex, address, on_entry, &entry);
	return entry;
}

/* A gateway may have a MAC address of its own, so a difference is looked into only once. */
static void check(const struct antd_instance *instance, struct watch *watch)
{
	struct entry hellos =
		ask(instance, RTM_GETNEIGH, watch->ifindex, &watch->addresses[HELLOS]);
	bool moved = !is_zero_mac(&hellos.mac) && memcmp(&hellos.mac, &watch->mac, ETH_ALEN) != 0;

	if (moved)
		watch->mac = hellos.mac;
	for (int i = GATEWAY_IPV4; i < ADDRESSES; i++) {
		const struct ipaddr *gateway = &watch->addresses[i];
		struct entry entry;
		bool outdated;

		if (ipaddr_is_zero(gateway))
			continue;
		entry = ask(instance, RTM_GETNEIGH, watch->ifindex, gateway);
		outdated = moved && (entry.state & NUD_LEARNT) &&
			   memcmp(&entry.mac, &hellos.mac, ETH_ALEN) != 0;
		if (!entry.is_dynamic || !(outdated || entry.state == NUD_FAILED))
			continue;

		DEBUGD(&antd_debug_events, "Resolving %pIA anew", gateway);
		frr_with_privs (&antd_privs) {
			if (outdated)
				ask(instance, RTM_DELNEIGH, watch->ifindex, gateway);
			ask(instance, RTM_NEWNEIGH, watch->ifindex, gateway);
		}
	}
}

static int on_news(const struct nlmsghdr *message, void *arg)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *about = antd_netlink_find(message, sizeof(*header), NDA_DST, 0);
	struct antd_resolver *resolver = arg;
	struct watch *watch;

	darr_foreach_p (resolver->watches, watch)
		for (int i = 0; about && watch->ifindex == header->ndm_ifindex && i < ADDRESSES;
		     i++)
			watch->due |=
				mnl_attr_get_payload_len(about) == size_of(&watch->addresses[i]) &&
				!memcmp(mnl_attr_get_payload(about), &watch->addresses[i].ip,
					size_of(&watch->addresses[i]));
	return MNL_CB_OK;
}

static void follow(struct watch *watch, const struct ant_neighbor *neighbor)
{
	struct watch now = {
		.ifindex = neighbor->link->id,
		.addresses = { neighbor->address,
			       { .ipa_type = IPADDR_V4, .ipaddr_v4 = neighbor->ipv4 },
			       { .ipa_type = IPADDR_V6, .ipaddr_v6 = neighbor->ipv6 } },
		.since = neighbor->since,
		.due = true,
	};
	bool same = watch->ifindex == now.ifindex && watch->since == now.since;

	for (int i = 0; i < ADDRESSES; i++)
		same &= ipaddr_is_same(&watch->addresses[i], &now.addresses[i]);
	if (!same)
		*watch = now;
}

void antd_resolver_review(struct antd_instance *instance)
{
	struct antd_resolver *resolver = instance->resolver;
	struct watch *watch;

	if (resolver->monitor && !antd_netlink_listen(resolver->monitor, on_news, resolver))
		darr_foreach_p (resolver->watches, watch)
			watch->due = true;

	ant_each_neighbor (instance->engine, neighbor) {
		if (ant_neighbor_is_suspect(neighbor))
			continue;
		darr_ensure_i(resolver->watches, neighbor->slot);
		watch = &resolver->watches[neighbor->slot];
		follow(watch, neighbor);
		if (!watch->due || neighbor->heard.packet <= watch->checked)
			continue;
		watch->due = false;
		watch->checked = antd_now();
		check(instance, watch);
	}
}

void antd_resolver_start(struct antd_instance *instance)
{
	instance->resolver = XCALLOC(MTYPE_RESOLVER, sizeof(*instance->resolver));
	instance->resolver->monitor = antd_netlink_open(instance->vrf->vrf_id, RTNLGRP_NEIGH);
}

void antd_resolver_stop(struct antd_instance *instance)
{
	antd_netlink_close(&instance->resolver->monitor);
	darr_free(instance->resolver->watches);
	XFREE(MTYPE_RESOLVER, instance->resolver);
}
