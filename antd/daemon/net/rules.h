// SPDX-License-Identifier: GPL-2.0-or-later
/* The policy rules that route by antd's marks. zebra's have no mask and no suppressor. */
#ifndef ANTD_DAEMON_NET_RULES_H
#define ANTD_DAEMON_NET_RULES_H

#include "antd/daemon/core/instance.h"
#include "antd/daemon/net/pins.h"

/*
 * Makes the kernel's rules those that `pins` needs, and notes whether it had any of antd's. Returns
 * 0 or an errno.
 */
int antd_rules_set(const struct antd_instance *instance, const struct antd_pins *pins, bool *had);

#endif
