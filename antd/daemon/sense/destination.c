// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/sense/destination.h"

DEFINE_HOOK(antd_sample_routed, (const struct antd_sample *sample, ant_dest_id_t *dest),
	    (sample, dest));

#define MEMORY ANT_SECOND

/* Most samples are of a few busy addresses. */
static struct answer {
	const struct antd_instance *instance;
	struct prefix address;
	ant_time_t until;
	uint32_t group;
	int length; /* of its route, or -1 */
} answers[64];

static int on_route(const struct nlmsghdr *message, void *arg)
{
	struct answer *answer = arg;

	answer->group = antd_route_number(message, RTA_NH_ID);
	answer->length = antd_netlink_match_length(message, &answer->address);
	return MNL_CB_OK;
}

static const struct answer *route_to(const struct antd_instance *instance,
				     const struct prefix *address)
{
	struct answer *answer = &answers[prefix_hash_key(address) % array_size(answers)];
	ant_time_t now = antd_now();

	if (now >= answer->until || answer->instance != instance ||
	    !prefix_same(&answer->address, address)) {
		*answer = (struct answer){ instance, *address, now + MEMORY };
		antd_netlink_ask_route(instance->netlink, instance->vrf, address, RTM_F_FIB_MATCH,
				       on_route, answer);
	}
	return answer;
}

ant_dest_id_t antd_destination_of(const struct antd_interface *link, const struct prefix *address,
				  uint32_t flow)
{
	const struct ant_prefix *own = ant_prefix_match(link->instance->engine, address);
	struct antd_sample sample = { link, flow };
	ant_dest_id_t dest = 0;

	/* With namespace VRFs the kernel is given no groups. */
	if (!vrf_is_backend_netns() && !(own && own->prefix.prefixlen == address->prefixlen)) {
		const struct answer *answer = route_to(link->instance, address);

		if (!own || answer->length > own->prefix.prefixlen)
			sample.group = answer->group;
	}
	if (sample.group)
		hook_call(antd_sample_routed, &sample, &dest);
	return dest || !own ? dest : own->route.dest;
}
