// SPDX-License-Identifier: GPL-2.0-or-later
/* What one run of antd leaves for the next, and graceful restart. */
#ifndef ANTD_DAEMON_ZEBRA_RESTART_H
#define ANTD_DAEMON_ZEBRA_RESTART_H

#include "antd/daemon/core/instance.h"

#define ANTD_DEFAULT_GRACE 60

struct antd_restart {
	bool noted;	      /* the file says that this router has run */
	bool routes_kept;     /* zebra has the routes of the run before */
	uint32_t *old_groups; /* darr: theirs */
	struct event *t_finish;
};

/* Notes that the router has had a neighbour, so that its next start can take the same id. */
void antd_restart_note_use(struct antd_instance *instance);

/* Tells the neighbours that the router stops, and saves its labels for a prompt return. */
void antd_restart_leave(struct antd_instance *instance);
/* Takes up what the run before has left, if anything. The engine must be new. */
void antd_restart_resume(struct antd_instance *instance);
void antd_restart_settled(struct antd_instance *instance);
void antd_restart_start(struct antd_instance *instance);
void antd_restart_stop(struct antd_instance *instance);

/* Why the routes cannot be left in place now, or NULL. */
const char *antd_restart_objection(void);
/* Halts every instance, and has its routes kept for `grace` seconds. The daemon must exit. */
void antd_restart_suspend(uint32_t grace);
/* The engine has saved its state, and must not be called again. */
DECLARE_HOOK(antd_suspended, (struct antd_instance * instance), (instance));

#endif
