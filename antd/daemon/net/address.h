// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of an interface's addresses the protocol uses. */
#ifndef ANTD_DAEMON_NET_ADDRESS_H
#define ANTD_DAEMON_NET_ADDRESS_H

#include "lib/json.h"

#include "antd/daemon/core/interface.h"

/* Fills the addresses of `link->config`. Returns NULL, or why the interface has none to use. */
const char *antd_address_choose(struct antd_interface *link, struct antd_instance *instance);
/* Whether a static neighbour is one that the link can speak to. */
bool antd_address_is_greeted(const struct antd_interface *link, const struct ipaddr *neighbor);
void antd_address_warn(const struct antd_interface *link, json_object *warnings);

#endif
