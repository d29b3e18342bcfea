// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the rate out of a traffic shaper's netlink options. */
#ifndef ANTD_DAEMON_SENSE_SHAPER_H
#define ANTD_DAEMON_SENSE_SHAPER_H

#include "antd/daemon/core/netlink.h"

/* In bit/s, from a qdisc or a class; 0 if it is no shaper. */
uint64_t antd_shaper_rate(const struct nlmsghdr *message);

#endif
