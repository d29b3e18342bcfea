// SPDX-License-Identifier: GPL-2.0-or-later
/* Where a tc filter sends packets, as its netlink message describes it. */
#ifndef ANTD_DAEMON_SENSE_REDIRECT_H
#define ANTD_DAEMON_SENSE_REDIRECT_H

#include "antd/daemon/core/netlink.h"

/* The device into whose queue the filter redirects, or 0. */
ifindex_t antd_redirect_parse(const struct nlmsghdr *message);

#endif
