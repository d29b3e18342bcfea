// SPDX-License-Identifier: GPL-2.0-or-later
/* Says who hears the news that the engine and the lower layers raise. */
#ifndef ANTD_DAEMON_EVENTS_H
#define ANTD_DAEMON_EVENTS_H

void antd_events_init(void);

#endif
