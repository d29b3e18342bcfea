// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>
#include <linux/if_addr.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/address.h"
#include "antd/daemon/net/link.h"

static void collect(struct interface *ifp, struct ant_link_config *config, struct in6_addr *global)
{
	struct connected *connected;

	config->ipv4.s_addr = INADDR_ANY;
	config->ipv6 = *global = in6addr_any;
	frr_each (if_connected, ifp->connected, connected) {
		const struct prefix *address = connected->address;
		struct in6_addr *ipv6;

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

/* Both ends must reach the same answer, whichever of their addresses came first. */
static int choose_family(const struct antd_interface *link, struct antd_instance *instance)
{
	if (link->settings.transport != AF_UNSPEC)
		return link->settings.transport;
	if (darr_len(link->settings.neighbors))
		return ipaddr_family(&link->settings.neighbors[0]);
	if (link->config.ipv4.s_addr == INADDR_ANY)
		return AF_INET6;
	if (link->net->heard_only_ipv4)
		return AF_INET;
	if (!IN6_IS_ADDR_UNSPECIFIED(&link->config.ipv6) ||
	    link_local_is_coming(link->ifp, instance))
		return AF_INET6;
	return AF_INET;
}

static bool has_global_neighbor(const struct antd_interface *link)
{
	const struct ipaddr *neighbor;

	darr_foreach_p (link->settings.neighbors, neighbor)
		if (IS_IPADDR_V6(neighbor) && !IN6_IS_ADDR_LINKLOCAL(&neighbor->ipaddr_v6))
			return true;
	return false;
}

const char *antd_address_choose(struct antd_interface *link, struct antd_instance *instance)
{
	struct ant_link_config *config = &link->config;
	struct in6_addr global;
	int family;

	if (!if_is_multicast(link->ifp) && !darr_len(link->settings.neighbors))
		return "no multicast: needs ant-routing neighbor";

	collect(link->ifp, config, &global);
	family = choose_family(link, instance);
	if (IN6_IS_ADDR_UNSPECIFIED(&config->ipv6) && !link_local_is_coming(link->ifp, instance))
		config->ipv6 = global;

	if (family == AF_INET) {
		config->source =
			(struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = config->ipv4 };
		return ipaddr_is_zero(&config->source) ? "no IPv4 address" : NULL;
	}

	config->source.ipa_type = IPADDR_V6;
	config->source.ipaddr_v6 = has_global_neighbor(link) ? global : config->ipv6;
	if (!ipaddr_is_zero(&config->source))
		return NULL;
	if (link_local_is_coming(link->ifp, instance) && !has_global_neighbor(link))
		return "waiting for the link-local address";
	return config->ipv4.s_addr ? "no IPv6 address" : "no address";
}
