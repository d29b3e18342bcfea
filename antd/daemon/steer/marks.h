// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the BPF program which packet marks the operator's policy rules test. */
#ifndef ANTD_DAEMON_STEER_MARKS_H
#define ANTD_DAEMON_STEER_MARKS_H

#include "antd/daemon/steer/state.h"

void antd_marks_watch(struct antd_instance *instance);
void antd_marks_unwatch(struct antd_instance *instance);

#endif
