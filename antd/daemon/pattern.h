// SPDX-License-Identifier: GPL-2.0-or-later
/* A block such as `interface wg*` configures every interface whose name fits. */
#ifndef ANTD_DAEMON_PATTERN_H
#define ANTD_DAEMON_PATTERN_H

#include "antd/daemon/core/interface.h"

bool antd_pattern_is_one(const struct interface *ifp);
/*
 * Call this after each change of an interface's own settings, and with `gone` before the interface
 * is deleted.
 */
void antd_pattern_note(struct antd_interface *link, bool gone);
/* Sets `link->settings` from the interface's own, and those of the longest pattern that fits. */
void antd_pattern_apply(struct antd_interface *link);

#endif
