// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/pkt_sched.h>

#include "antd/daemon/sense/shaper.h"

/* The rate is in bytes a second, with a second attribute where it needs 64 bits. */
static uint64_t widen(uint32_t rate, const struct nlattr *options, uint16_t wide_type)
{
	const struct nlattr *wide = antd_netlink_find_nested(options, wide_type, sizeof(uint64_t));

	return 8 * (wide ? mnl_attr_get_u64(wide) : rate);
}

static uint64_t tbf_rate(const struct nlattr *options)
{
	const struct tc_tbf_qopt *tbf;
	const struct nlattr *found = antd_netlink_find_nested(options, TCA_TBF_PARMS, sizeof(*tbf));

	if (!found)
		return 0;
	tbf = mnl_attr_get_payload(found);
	return widen(tbf->rate.rate, options, TCA_TBF_RATE64);
}

static uint64_t htb_rate(const struct nlattr *options)
{
	const struct tc_htb_opt *htb;
	const struct nlattr *found = antd_netlink_find_nested(options, TCA_HTB_PARMS, sizeof(*htb));

	if (!found)
		return 0;
	htb = mnl_attr_get_payload(found);
	return widen(htb->ceil.rate, options, TCA_HTB_CEIL64);
}

static uint64_t cake_rate(const struct nlattr *options)
{
	return widen(0, options, TCA_CAKE_BASE_RATE64);
}

uint64_t antd_shaper_rate(const struct nlmsghdr *message)
{
	const struct nlattr *kind = antd_netlink_find(message, sizeof(struct tcmsg), TCA_KIND, 1);
	const struct nlattr *options =
		antd_netlink_find(message, sizeof(struct tcmsg), TCA_OPTIONS, 0);
	const char *name = kind ? mnl_attr_get_str(kind) : "";

	if (strmatch(name, "tbf"))
		return tbf_rate(options);
	if (strmatch(name, "htb"))
		return htb_rate(options);
	if (strmatch(name, "cake"))
		return cake_rate(options);
	return 0;
}
