// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/sense/device.h"
#include "antd/daemon/sense/ingress.h"
#include "antd/daemon/sense/redirect.h"

#define SURVEY_INTERVAL (3 * ANT_SECOND)

static int on_filter(const struct nlmsghdr *message, void *arg)
{
	ifindex_t *target = arg;

	if (!*target)
		*target = antd_redirect_parse(message);
	return MNL_CB_OK;
}

static void survey(const struct antd_interface *link, struct antd_ingress *ingress)
{
	/* An ingress qdisc answers to clsact's number too. */
	struct tcmsg request = { .tcm_ifindex = link->link_id,
				 .tcm_parent = TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS) };

	*ingress = (struct antd_ingress){ .surveyed = antd_now() };
	antd_netlink_ask(link->instance->netlink, RTM_GETTFILTER, NLM_F_DUMP, &request,
			 sizeof(request), on_filter, &ingress->ifb);
}

uint64_t antd_ingress_passed(const struct antd_interface *link, struct antd_ingress *ingress,
			     struct antd_ingress_account *account, uint64_t received)
{
	struct antd_ingress_account last = *account;
	struct antd_shaper_reading shaper = {};
	struct antd_device *ifb = NULL;

	if (antd_now() - ingress->surveyed > SURVEY_INTERVAL)
		survey(link, ingress);
	if (ingress->ifb)
		ifb = antd_device_read(link->instance->devices, ingress->ifb);
	if (ifb)
		antd_shaper_read(&ifb->shaper, ANTD_UNLIMITED, &shaper);
	*account = (struct antd_ingress_account){ ingress->ifb, received, ifb ? ifb->tx_packets : 0,
						  shaper.dropped, last.lost };

	/*
	 * The neighbour is charged with the drops in proportion to its share of the packets, and
	 * never with more than there were.
	 */
	if (account->ifb == last.ifb && account->dropped > last.dropped &&
	    account->passed >= last.passed && received > last.received) {
		double dropped = (double)(account->dropped - last.dropped);
		double offered = dropped + (double)(account->passed - last.passed);

		account->lost += dropped * MIN((double)(received - last.received) / offered, 1.0);
	}
	return received - (uint64_t)account->lost;
}
