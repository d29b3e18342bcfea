// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Masquerading ends a flow whose packet is routed to another uplink even once. In an ordinary
 * group, the loss of one carrier would move every other member's range of hashes before antd could
 * act. In a resilient group the others keep their buckets. When a member is added, the kernel hands
 * it the lowest buckets of the others, so each member's highest is safe to rely on.
 */
#include <zebra.h>

#include <linux/nexthop.h>
#include <math.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/steer/hops.h"
#include "antd/daemon/uplink/choice.h"
#include "antd/daemon/uplink/hashing.h"
#include "antd/daemon/uplink/survey.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/queue.h"

/*
 * The group's weights place only the router's own flows, since the BPF program places the rest. An
 * uplink that is to get no new flows must still keep one bucket, even in the largest group.
 */
#define OPEN_WEIGHT 16
#define CLOSED_WEIGHT 1
static_assert(OPEN_WEIGHT * ANTD_BPF_MAX_UPLINKS <= ANTD_BPF_BUCKETS, "each needs a bucket");
/* A short download takes about this many round trips, besides the time that its bytes take. */
#define ROUND_TRIPS 4

static bool has_several(const struct antd_instance *instance, enum ant_family family)
{
	unsigned int count = 0;

	antd_each_provider (instance, provider)
		count += provider->configured && provider->config.general[family];
	return count > 1;
}

static const char *find_obstacle(struct antd_instance *instance, enum ant_family family)
{
	if (!instance->datapath)
		return instance->datapath_failure;
	if (vrf_is_backend_netns())
		return "zebra gives the kernel no nexthop groups in namespace VRFs";
	return antd_hashing_claim(instance, family) ? NULL
						    : "the kernel's hash policy cannot be set";
}

static bool is_open(const struct ant_uplink *uplink, enum ant_family family)
{
	const struct ant_access *access = &uplink->access[family];

	/*
	 * A suspect uplink keeps its weight. The suspicion usually passes in a moment, and a change
	 * of weights would move the router's own flows.
	 */
	return !uplink->config.cost_us &&
	       (access->takes_flows ||
		(access->state == ANT_UPLINK_SUSPECT && !uplink->config.metered));
}

/* With no way to hold flows there is one member, which stays for as long as it serves. */
static void keep_one(const struct antd_instance *instance, enum ant_family family,
		     struct ant_next_hop *members)
{
	const struct ant_next_hop *present = instance->providers->choices[family].members;
	const struct ant_next_hop *member, *best = NULL;

	darr_foreach_p (members, member)
		if (!best || member->weight > best->weight ||
		    (member->weight == best->weight && darr_len(present) &&
		     member->link_id == present[0].link_id))
			best = member;
	if (!best)
		return;
	members[0] = *best;
	darr_setlen(members, 1);
}

static struct ant_next_hop *list_members(const struct antd_instance *instance,
					 enum ant_family family)
{
	struct ant_next_hop *members = NULL;

	antd_each_provider (instance, provider) {
		const struct ant_uplink *uplink = antd_provider_model(provider);
		struct ant_next_hop hop =
			antd_provider_hop(provider, &provider->services[family].gateway, family);

		hop.weight = is_open(uplink, family) ? OPEN_WEIGHT : CLOSED_WEIGHT;
		if (uplink->access[family].keeps_flows && provider->config.routed[family])
			memcpy(darr_append(members), &hop, sizeof(hop));
	}
	if (instance->providers->choices[family].trouble)
		keep_one(instance, family, members);
	return members;
}

static void send_group(struct antd_instance *instance, enum ant_family family)
{
	struct antd_choice *choice = &instance->providers->choices[family];
	ant_dest_id_t dest = ANTD_UPLINKS_DEST + family;
	struct antd_path *path =
		antd_path_set_hops(instance, dest, choice->members, darr_len(choice->members));

	/* After a graceful restart the kernel still routes by the last run's group. */
	if (instance->engine->resumed && !choice->group && choice->hops.group)
		antd_group_adopt(&path->groups[family], choice->hops.group);
	choice->hops.group = 0;
	if (!darr_len(choice->members)) {
		choice->group = 0;
		choice->is_in_use = false;
		antd_routes_set_uplinks(instance, family, 0);
	}
	path->groups[family].wanted = true;
	antd_path_install(path);
	choice->is_awaited = true;
	choice->failed = false;
}

/* Buckets. */

struct bucket_search {
	struct antd_choice *choice;
	ifindex_t ifindex;
};

static int on_bucket(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *nest =
		antd_netlink_find(message, sizeof(struct nhmsg), NHA_RES_BUCKET, 0);
	struct bucket_search *search = arg;
	struct antd_bucket *last = darr_last(search->choice->buckets);
	uint16_t index;

	if (!antd_netlink_copy_nested(nest, 0, NHA_RES_BUCKET_INDEX, &index, sizeof(index)))
		return MNL_CB_OK;
	if (last && last->ifindex == search->ifindex)
		last->index = MAX(last->index, index);
	else
		darr_push(search->choice->buckets,
			  ((struct antd_bucket){ search->ifindex, index }));
	return MNL_CB_OK;
}

static void read_buckets(const struct antd_instance *instance, struct antd_choice *choice)
{
	const struct ant_next_hop *member;

	darr_reset(choice->buckets);
	darr_foreach_p (choice->members, member) {
		uint8_t buffer[128] __attribute__((aligned(8)));
		struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
		const struct nhmsg *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));

		mnl_attr_put_u32(request, NHA_ID, choice->group);
		mnl_attr_put_u32(request, NHA_OIF, member->link_id);
		antd_netlink_ask(instance->netlink, RTM_GETNEXTHOPBUCKET, NLM_F_DUMP, header,
				 mnl_nlmsg_get_payload_len(request), on_bucket,
				 &(struct bucket_search){ choice, member->link_id });
	}
}

/* The program's list. */

static void add_hop(const struct antd_provider *provider, enum ant_family family, uint32_t bucket,
		    struct antd_bpf_hops *hops)
{
	const struct ant_uplink *uplink = antd_provider_model(provider);
	const struct ant_access *access = &uplink->access[family];

	if (!access->keeps_flows)
		return;
	hops->each[hops->count++] = (struct antd_bpf_hop){
		antd_bpf_uplink(provider->ifindex),
		provider->ifindex,
		.place = bucket,
		.delay_ns = lround(1e9 * fmin(ROUND_TRIPS * uplink->delay, 4)),
		.slowness = ANT_SLOWNESS(access->rate > ANT_LEAST_BOOKED_RATE ? access->rate : 0),
		.is_open = access->takes_flows || access->state == ANT_UPLINK_SUSPECT,
	};
}

static void write_hops(struct antd_instance *instance, enum ant_family family)
{
	struct antd_choice *choice = &instance->providers->choices[family];
	uint32_t calmest = instance->engine->uplinks->gateways[family].calmest;
	const struct antd_bucket *bucket;
	uint64_t least_metric = UINT64_MAX;
	struct antd_bpf_hops hops;

	memset(&hops, 0, sizeof(hops));
	darr_foreach_p (choice->buckets, bucket) {
		const struct antd_provider *provider =
			antd_provider_find(instance, bucket->ifindex);

		if (!provider || !choice->group)
			continue;
		add_hop(provider, family, bucket->index, &hops);
		if (provider->services[family].metric < least_metric) {
			least_metric = provider->services[family].metric;
			hops.usual = antd_bpf_uplink(provider->ifindex);
		}
	}
	hops.calmest = calmest ? antd_bpf_uplink(calmest) : 0;
	hops.group = choice->group;
	/*
	 * The list of hops that an earlier run left stays until there is a new one, so that its
	 * flows wait and are not moved.
	 */
	if (!hops.count && instance->steer->steering.resuming && !choice->group)
		return;
	/* NOLINTNEXTLINE: both were zeroed. */
	if (!memcmp(&hops, &choice->hops, sizeof(hops)))
		return;
	memcpy(&choice->hops, &hops, sizeof(hops));
	antd_hops_write(instance, ANTD_BPF_FOR_NEW_FLOWS, 0, family, &hops);
}

void antd_choice_confirm(struct antd_instance *instance, enum ant_family family, bool installed)
{
	struct antd_choice *choice = &instance->providers->choices[family];
	const struct antd_path *path = antd_path_find(instance, ANTD_UPLINKS_DEST + family);

	choice->is_awaited = false;
	choice->failed = !installed;
	choice->group =
		path && installed && darr_len(choice->members) ? path->groups[family].id : 0;
	darr_reset(choice->buckets);
	if (choice->group && !choice->trouble)
		read_buckets(instance, choice);
	if (instance->datapath)
		write_hops(instance, family);
}

static bool are_same(const struct ant_next_hop *a, const struct ant_next_hop *b)
{
	/* NOLINTNEXTLINE: both were zeroed. */
	return darr_len(a) == darr_len(b) &&
	       (!darr_len(a) || !memcmp(a, b, darr_len(a) * sizeof(*a)));
}

void antd_choice_review(struct antd_instance *instance, enum ant_family family, bool thorough)
{
	struct antd_choice *choice = &instance->providers->choices[family];
	bool several = has_several(instance, family);
	struct ant_next_hop *members;

	if (thorough && several)
		choice->trouble = find_obstacle(instance, family);
	else if (!several)
		choice->trouble = NULL;
	if (thorough && !several && !choice->group && !instance->steer->steering.resuming)
		antd_hashing_release(instance, family);
	if (instance->datapath)
		write_hops(instance, family);
	if (choice->is_awaited)
		return;

	members = several ? list_members(instance, family) : NULL;
	if (are_same(members, choice->members) && !(thorough && choice->failed)) {
		darr_free(members);
		return;
	}
	darr_free(choice->members);
	choice->members = members;
	send_group(instance, family);
}

void antd_choice_start(struct antd_instance *instance)
{
	ant_each_family (family)
		if (instance->datapath)
			antd_map_get(instance->datapath, "antd_hops",
				     &(struct antd_bpf_target){ 0, ANTD_BPF_FOR_NEW_FLOWS, family },
				     &instance->providers->choices[family].hops);
}

void antd_choice_stop(struct antd_instance *instance)
{
	ant_each_family (family) {
		darr_free(instance->providers->choices[family].members);
		darr_free(instance->providers->choices[family].buckets);
	}
}
