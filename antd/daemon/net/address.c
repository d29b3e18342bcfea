// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/if_addr.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/address.h"
#include "antd/daemon/net/link.h"

/*
 * Whether the subnet has room for exactly two routers. A /32 or /128 does not count, because meshes
 * give such addresses to radios that have many neighbours.
 */
static bool has_room_for_two(const struct prefix *subnet)
{
	int host_bits = 8 * prefix_blen(subnet) - subnet->prefixlen;

	return host_bits == 1 || host_bits == 2;
}

static void collect(struct interface *ifp, struct ant_link_config *config, struct in6_addr *global)
{
	struct connected *connected;

	config->ipv4.s_addr = INADDR_ANY;
	config->ipv6 = *global = in6addr_any;
	config->shared = true;
	frr_each (if_connected, ifp->connected, connected) {
		const struct prefix *address = connected->address;
		struct in6_addr *ipv6;

		config->shared &= !has_room_for_two(address);
		if (address->family == AF_INET) {
			if (config->ipv4.s_addr == INADDR_ANY)
				config->ipv4 = address->u.prefix4;
			continue;
		}
		ipv6 = IN6_IS_ADDR_LINKLOCAL(&address->u.prefix6) ? &config->ipv6 : global;
		if (IN6_IS_ADDR_UNSPECIFIED(ipv6))
			*ipv6 = address->u.prefix6;
	}
}

struct search {
	uint32_t ifindex;
	bool found;
};

static int note_link_local(const struct nlmsghdr *message, void *arg)
{
	const struct ifaddrmsg *address = mnl_nlmsg_get_payload(message);
	struct search *search = arg;

	if (address->ifa_family == AF_INET6 && address->ifa_index == search->ifindex &&
	    address->ifa_scope == RT_SCOPE_LINK && !(address->ifa_flags & IFA_F_DADFAILED))
		search->found = true;
	return MNL_CB_OK;
}

/* zebra reports an address only after duplicate address detection. */
static bool link_local_is_coming(const struct interface *ifp, struct antd_instance *instance)
{
	struct ifaddrmsg request = { .ifa_family = AF_INET6 };
	struct search search = { .ifindex = ifp->ifindex };

	antd_netlink_ask(instance->netlink, RTM_GETADDR, NLM_F_DUMP, &request, sizeof(request),
			 note_link_local, &search);
	return search.found;
}

static bool is_own(const struct antd_interface *link, const struct ipaddr *address)
{
	int family = ipaddr_family(address);
	struct connected *connected;

	frr_each (if_connected, link->ifp->connected, connected)
		if (connected->address->family == family &&
		    !memcmp(&connected->address->u.prefix, &address->ip.addr,
			    prefix_blen(connected->address)))
			return true;
	return false;
}

static bool names_neighbor(const struct antd_interface *link, int family)
{
	const struct ipaddr *neighbor;

	darr_foreach_p (link->settings.neighbors, neighbor)
		if (ipaddr_family(neighbor) == family && !is_own(link, neighbor))
			return true;
	return false;
}

static bool has_neighbors(const struct antd_interface *link)
{
	const struct antd_instance *instance = link->instance;

	return instance && ant_link_find(instance->engine, link->link_id)->neighbor_count;
}

/*
 * Chooses the address family in which the link speaks. Both ends must reach the same answer, in
 * whatever order they got their addresses. But configuring a static neighbour must not cut off the
 * neighbours that the link already has.
 */
static int choose_family(const struct antd_interface *link, struct antd_instance *instance,
			 const struct in6_addr *global)
{
	bool has_ipv6 = !IN6_IS_ADDR_UNSPECIFIED(&link->config.ipv6) ||
			link_local_is_coming(link->ifp, instance);

	if (link->settings.transport != AF_UNSPEC)
		return link->settings.transport;
	if (link->config.ipv4.s_addr == INADDR_ANY)
		return AF_INET6;
	has_ipv6 |= names_neighbor(link, AF_INET6) && !IN6_IS_ADDR_UNSPECIFIED(global);
	if (!has_ipv6 || link->net->heard_only_ipv4)
		return AF_INET;
	if (darr_len(link->settings.neighbors) && has_neighbors(link))
		return ipaddr_family(&link->config.source);
	return names_neighbor(link, AF_INET) && !names_neighbor(link, AF_INET6) ? AF_INET
										: AF_INET6;
}

static bool has_global_neighbor(const struct antd_interface *link)
{
	const struct ipaddr *neighbor;

	darr_foreach_p (link->settings.neighbors, neighbor)
		if (IS_IPADDR_V6(neighbor) && !IN6_IS_ADDR_LINKLOCAL(&neighbor->ipaddr_v6) &&
		    !is_own(link, neighbor))
			return true;
	return false;
}

bool antd_address_is_greeted(const struct antd_interface *link, const struct ipaddr *neighbor)
{
	return neighbor->ipa_type == link->config.source.ipa_type && !is_own(link, neighbor);
}

void antd_address_warn(const struct antd_interface *link, json_object *warnings)
{
	const char *family = IS_IPADDR_V4(&link->config.source) ? "IPv4" : "IPv6";
	const struct ipaddr *neighbor;

	/*
	 * Only the interface's own settings are checked. A pattern may rightly list both ends of a
	 * link, in both families.
	 */
	darr_foreach_p (link->own_settings.neighbors, neighbor)
		if (is_own(link, neighbor))
			json_array_string_addf(
				warnings,
				"Interface %s: ant-routing neighbor %pIA is this router's own address: name the other end",
				link->ifp->name, neighbor);
		else if (link->instance && !antd_address_is_greeted(link, neighbor))
			json_array_string_addf(
				warnings,
				"Interface %s: ant-routing neighbor %pIA is not greeted, for the link speaks %s: name its %s address, or set ant-routing transport at both ends",
				link->ifp->name, neighbor, family, family);
}

const char *antd_address_choose(struct antd_interface *link, struct antd_instance *instance)
{
	struct ant_link_config *config = &link->config;
	struct in6_addr global;
	int family;

	if (!if_is_multicast(link->ifp) && !names_neighbor(link, AF_INET) &&
	    !names_neighbor(link, AF_INET6))
		return "no multicast: needs ant-routing neighbor";

	collect(link->ifp, config, &global);
	family = choose_family(link, instance, &global);
	if (IN6_IS_ADDR_UNSPECIFIED(&config->ipv6) && !link_local_is_coming(link->ifp, instance))
		config->ipv6 = global;

	if (family == AF_INET) {
		config->source =
			(struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = config->ipv4 };
		return ipaddr_is_zero(&config->source) ? "no IPv4 address" : NULL;
	}

	config->source.ipa_type = IPADDR_V6;
	config->source.ipaddr_v6 = has_global_neighbor(link) && !IN6_IS_ADDR_UNSPECIFIED(&global)
					   ? global
					   : config->ipv6;
	if (!ipaddr_is_zero(&config->source))
		return NULL;
	if (link_local_is_coming(link->ifp, instance))
		return "waiting for the link-local address";
	return config->ipv4.s_addr ? "no IPv6 address" : "no address";
}
