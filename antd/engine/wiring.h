// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files at the top of the engine share. Only they know every layer. */
#ifndef ANT_WIRING_H
#define ANT_WIRING_H

#include "antd/engine/algorithm/host.h"
#include "antd/engine/history/internal.h"
#include "antd/engine/model.h"
#include "antd/engine/uplink/internal.h"

/* events.c */
extern const struct ant_events ant_events;

/* update.c */
void ant_update(struct ant_engine *engine, struct ant_dest *dest);
/* Ends an entry point: updates the destinations that were touched, and sends what is due. */
void ant_conclude(struct ant_engine *engine);

/* tick.c */
void ant_tick(struct ant_engine *engine);
/* The recurring work for the uplinks, which runs at a pace of its own. */
void ant_tick_uplinks(struct ant_engine *engine);
void ant_report_uplinks(struct ant_engine *engine);

/* restart.c */
void ant_restart_keep_quiet(struct ant_engine *engine, ant_time_t since);
/* Ends the quiet time, if it is over or no longer needed. */
void ant_restart_listen(struct ant_engine *engine);
void ant_restart_tick(struct ant_engine *engine);

#endif
