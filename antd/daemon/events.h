// SPDX-License-Identifier: GPL-2.0-or-later
/* Logs the engine's events, notifies them and acts on them. */
#ifndef ANTD_DAEMON_EVENTS_H
#define ANTD_DAEMON_EVENTS_H

#include "antd/engine/engine.h"

void antd_events_report(void *arg, const struct ant_event *event);

#endif
