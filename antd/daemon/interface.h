// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes an interface one of the engine's links, or says why it is none. */
#ifndef ANTD_DAEMON_INTERFACE_H
#define ANTD_DAEMON_INTERFACE_H

#include "antd/daemon/core/interface.h"

/* Takes over what `settings` points to. */
void antd_interface_configure(struct interface *ifp,
			      const struct antd_interface_settings *settings);
/* Soon starts, stops or changes the link, as the settings and the interface's state ask. */
void antd_interface_review(struct interface *ifp);
/* The same at once, for a whole VRF. */
void antd_interfaces_update(struct vrf *vrf);

void antd_interfaces_init(void);

#endif
