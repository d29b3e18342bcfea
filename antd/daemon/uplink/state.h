// SPDX-License-Identifier: GPL-2.0-or-later
/* This folder's part of an instance. uplinks.h says how its files relate. */
#ifndef ANTD_DAEMON_UPLINK_STATE_H
#define ANTD_DAEMON_UPLINK_STATE_H

#include "antd/daemon/core/interface.h"
#include "antd/daemon/net/ping.h"
#include "antd/daemon/steer/htb.h"
#include "antd/daemon/steer/maps.h"
#include "antd/daemon/uplink/default.h"

/* An uplink's addresses and state for one family. */
struct antd_service {
	struct antd_provider *provider;
	enum ant_family family;
	struct ipaddr gateway, source;
	struct prefix subnet, earlier_subnet; /* the interface's own address, with its length */
	uint64_t metric;
	struct antd_ping ping;
	struct event *t_answer;

	bool was_used;	 /* it kept flows when it was last looked at */
	bool was_unused; /* flows have gone elsewhere, and may be remembered without NAT */
	bool translates; /* NAT has given packets its address */
	uint64_t untranslated;
	ant_time_t leaked; /* when that count last grew */
};

/* An uplink that leads to a provider. */
struct antd_provider {
	struct antd_instance *instance;
	ifindex_t ifindex;
	uint32_t slot;	 /* of its tallies in the BPF program */
	bool configured; /* with `ant-routing uplink`, and not only by the default route */
	bool is_current; /* a mark, while the interfaces are surveyed */
	struct ant_uplink_config config;
	struct antd_service services[ANT_FAMILIES];

	struct antd_shaping {
		struct antd_htb_branch branch;
		ant_time_t root; /* when the qdisc that has the branch was made */
		double rate;
		const char *trouble;
	} shaping[ANT_DIRECTIONS];
	ifindex_t ifb;
};

/* The group of uplinks that one family's default route leaves by. */
struct antd_choice {
	struct ant_next_hop *members; /* darr: as zebra was sent them */
	bool is_awaited, failed;
	/* As the kernel has confirmed them. */
	struct antd_bucket {
		ifindex_t ifindex;
		uint32_t index;
	} * buckets; /* darr: one of each member's */
	uint32_t group;
	bool is_in_use;		   /* routes lead to the group */
	struct antd_bpf_hops hops; /* as the program has them */
	const char *trouble;
};

struct antd_providers {
	struct antd_provider **all; /* darr */
	struct event *t_review, *t_follow;
	struct ant_gateway gateways[ANT_FAMILIES]; /* as they were last followed */
	struct antd_choice choices[ANT_FAMILIES];
	bool has_too_many;

	struct antd_defaults *defaults;
	struct antd_sweep *sweep;
	struct antd_side *sides;	/* darr */
	struct antd_bpf_target *owners; /* darr */
	bool has_swept_ifbs;
};

#define antd_each_provider(instance, name)                                                         \
	for (struct antd_provider **name##_at = (instance)->providers->all, *(name);               \
	     name##_at &&                                                                          \
	     name##_at < (instance)->providers->all + darr_len((instance)->providers->all) &&      \
	     ((name) = *name##_at);                                                                \
	     name##_at++)

static inline struct antd_provider *antd_provider_find(const struct antd_instance *instance,
						       ifindex_t ifindex)
{
	antd_each_provider (instance, provider)
		if (provider->ifindex == ifindex)
			return provider;
	return NULL;
}

static inline const struct ant_uplink *antd_provider_model(const struct antd_provider *provider)
{
	return ant_uplink_find(provider->instance->engine, provider->ifindex);
}

static inline struct interface *antd_provider_interface(const struct antd_provider *provider)
{
	return if_lookup_by_index(provider->ifindex, provider->instance->vrf->vrf_id);
}

static inline const char *antd_provider_name(const struct antd_provider *provider)
{
	return ifindex2ifname(provider->ifindex, provider->instance->vrf->vrf_id);
}

#endif
