// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/fib_rules.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/marks.h"
#include "antd/daemon/net/rules.h"

#define PROTOCOL 199 /* as zebra gives antd's routes */
/* Just before the main table's rule, and so after the operator's. */
#define PORTS_PRIORITY 32763
#define LENGTH_PRIORITY 32764
#define SLOT_PRIORITY 32765
#define HELD (ANTD_MARK_TAG | ANTD_MARK_HELD)
#define HELD_MASK (ANTD_MARK_TAG_MASK | ANTD_MARK_HELD)

struct rule {
	uint32_t family, priority, mark;
};

static bool includes(const struct rule *rules, const struct rule *rule)
{
	const struct rule *each;

	darr_foreach_p (rules, each)
		if (!memcmp(each, rule, sizeof(*rule)))
			return true;
	return false;
}

static void add(struct rule **rules, struct rule rule)
{
	if (!includes(*rules, &rule))
		darr_push(*rules, rule);
}

/* A darr. */
static struct rule *wanted_by(const struct antd_pins *pins)
{
	const struct antd_pinned_prefix *each;
	const struct antd_pinned_hop *hop;
	struct rule *rules = NULL;
	uint32_t family = AF_UNSPEC;

	darr_foreach_p (pins->prefixes, each) {
		add(&rules, (struct rule){ each->prefix.family, LENGTH_PRIORITY,
					   HELD | ANTD_MARK_LENGTH(each->prefix.prefixlen) });
		if (family == each->prefix.family)
			continue;
		family = each->prefix.family;
		if (family == AF_INET)
			add(&rules, (struct rule){ family, PORTS_PRIORITY, HELD });
		darr_foreach_p (pins->hops, hop)
			add(&rules, (struct rule){ family, SLOT_PRIORITY,
						   HELD | ANTD_MARK_SLOT(hop->slot) });
	}
	return rules;
}

static int on_rule(const struct nlmsghdr *message, void *rules)
{
	const struct fib_rule_hdr *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *protocol =
		antd_netlink_find(message, sizeof(*header), FRA_PROTOCOL, 1);
	const struct nlattr *priority =
		antd_netlink_find(message, sizeof(*header), FRA_PRIORITY, 4);
	const struct nlattr *mark = antd_netlink_find(message, sizeof(*header), FRA_FWMARK, 4);

	if (protocol && priority && mark && mnl_attr_get_u8(protocol) == PROTOCOL)
		add(rules, (struct rule){ header->family, mnl_attr_get_u32(priority),
					  mnl_attr_get_u32(mark) });
	return MNL_CB_OK;
}

static int change(const struct antd_instance *instance, uint16_t type, const struct rule *rule)
{
	uint8_t buffer[128] __attribute__((aligned(8))) = {};
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	struct fib_rule_hdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	uint32_t value = rule->mark & ~HELD_MASK;

	header->family = rule->family;
	header->action = FR_ACT_TO_TBL;
	mnl_attr_put_u8(message, FRA_PROTOCOL, PROTOCOL);
	mnl_attr_put_u32(message, FRA_PRIORITY, rule->priority);
	mnl_attr_put_u32(message, FRA_FWMARK, rule->mark);
	if (rule->priority == PORTS_PRIORITY) {
		/* Unless some rule names a protocol, a packet is routed again without its ports. */
		header->action = FR_ACT_NOP;
		mnl_attr_put_u8(message, FRA_IP_PROTO, IPPROTO_TCP);
	} else if (rule->priority == LENGTH_PRIORITY) {
		/* A route that is longer than the shared prefix wins, whoever made it. */
		mnl_attr_put_u32(message, FRA_FWMASK, HELD_MASK | ANTD_MARK_LENGTH(UINT8_MAX));
		mnl_attr_put_u32(message, FRA_TABLE, RT_TABLE_MAIN);
		mnl_attr_put_u32(message, FRA_SUPPRESS_PREFIXLEN, value / ANTD_MARK_LENGTH(1));
	} else {
		mnl_attr_put_u32(message, FRA_FWMASK, HELD_MASK | ANTD_MARK_SLOT(ANTD_LAST_SLOT));
		mnl_attr_put_u32(message, FRA_TABLE, ANTD_SLOT_TABLE(value / ANTD_MARK_SLOT(1)));
	}
	return antd_netlink_change(instance->netlink, type, type == RTM_NEWRULE ? NLM_F_CREATE : 0,
				   header, mnl_nlmsg_get_payload_len(message));
}

int antd_rules_set(const struct antd_instance *instance, const struct antd_pins *pins, bool *had)
{
	struct rule *wanted = wanted_by(pins), *present = NULL, *rule;
	struct fib_rule_hdr all = {};
	int error = 0;

	antd_netlink_ask(instance->netlink, RTM_GETRULE, NLM_F_DUMP, &all, sizeof(all), on_rule,
			 &present);
	*had = present != NULL;
	darr_foreach_p (wanted, rule)
		if (!error && !includes(present, rule))
			error = change(instance, RTM_NEWRULE, rule);
	darr_foreach_p (present, rule)
		if (!includes(wanted, rule))
			change(instance, RTM_DELRULE, rule);
	darr_free(wanted);
	darr_free(present);
	return error;
}
