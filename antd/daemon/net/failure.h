// SPDX-License-Identifier: GPL-2.0-or-later
/* Notices that sends on a link keep failing, and says what to do. */
#ifndef ANTD_DAEMON_NET_FAILURE_H
#define ANTD_DAEMON_NET_FAILURE_H

#include "lib/json.h"

#include "antd/daemon/core/interface.h"

/* `error` is the errno of a send, or 0. */
void antd_failure_note(struct antd_interface *link, const struct ipaddr *to, int error);
void antd_failure_warn(const struct antd_interface *link, json_object *warnings);

#endif
