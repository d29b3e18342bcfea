// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds which interfaces lead to providers, and tells the engine of them. */
#ifndef ANTD_DAEMON_UPLINK_SURVEY_H
#define ANTD_DAEMON_UPLINK_SURVEY_H

#include "antd/daemon/uplink/state.h"

/* Whether the settings could make any interface an uplink. */
bool antd_survey_is_needed(const struct antd_instance *instance);
/* Adds and updates providers, and sets `is_current` on those that are to stay. */
void antd_survey(struct antd_instance *instance);
/* Call when anything in its `config` may have changed. */
void antd_provider_tell_engine(const struct antd_provider *provider);
void antd_provider_free(struct antd_provider *provider);
/* The next hop of a route that leaves by it. */
struct ant_next_hop antd_provider_hop(const struct antd_provider *provider,
				      const struct ipaddr *gateway, enum ant_family family);

#endif
