// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the router id, and a unique one where the operator has not. */
#ifndef ANTD_DAEMON_IDENTITY_H
#define ANTD_DAEMON_IDENTITY_H

#include "antd/daemon/core/instance.h"

/* How long zebra has to name an id. */
#define ANTD_ID_PATIENCE (5 * ANT_SECOND)

/*
 * Returns the router id, or 0 while there is none. `zebras` is the id that zebra has named, or 0.
 */
uint32_t antd_identity_choose(struct antd_instance *instance, uint32_t zebras);
/* Another router has this one's id. True if this one should now choose again. */
bool antd_identity_conflict(struct antd_instance *instance);

#endif
