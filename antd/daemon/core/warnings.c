// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/history.h"
#include "antd/daemon/core/warnings.h"

DEFINE_MTYPE_STATIC(ANTD, WARNING, "Ant routing warning");

/*
 * A warning may come and go. If it returns within this time, it is reported as ended only once it
 * has stayed away for this long.
 */
#define MEMORY (3600 * ANT_SECOND)

static struct antd_warning *get(struct antd_warning **known, const char *text)
{
	struct antd_warning *warning;

	darr_foreach_p (*known, warning)
		if (strmatch(warning->text, text))
			return warning;
	warning = darr_append(*known);
	*warning = (struct antd_warning){ XSTRDUP(MTYPE_WARNING, text), .ended = true };
	return warning;
}

void antd_warnings_follow(struct antd_instance *instance, struct antd_warning **known,
			  json_object *current, bool in_history)
{
	ant_time_t now = antd_now();

	for (size_t i = 0; i < json_object_array_length(current); i++) {
		const char *text = json_object_get_string(json_object_array_get_idx(current, i));
		struct antd_warning *warning = get(known, text);

		if (warning->ended && in_history)
			antd_history_addf(instance, ANT_RECORD_WARNING, "warning: %s", text);
		else if (warning->ended)
			flog_warn(EC_ANT_HEALTH, "VRF %s: warning: %s", instance->vrf_name, text);
		warning->recurs |= warning->ended && warning->seen;
		warning->ended = false;
		warning->seen = now;
	}
	for (size_t i = darr_len(*known); i-- > 0;) {
		struct antd_warning *warning = &(*known)[i];
		bool is_old = now - warning->seen > MEMORY;

		if (warning->seen != now && !warning->ended && (is_old || !warning->recurs)) {
			warning->ended = true;
			if (in_history)
				antd_history_addf(instance, ANT_RECORD_WARNING_ENDED,
						  "warning ended%s: %s",
						  is_old ? " an hour ago" : "", warning->text);
		}
		if (is_old) {
			XFREE(MTYPE_WARNING, warning->text);
			darr_remove(*known, i);
		}
	}
}

void antd_warnings_free(struct antd_warning **known)
{
	struct antd_warning *warning;

	darr_foreach_p (*known, warning)
		XFREE(MTYPE_WARNING, warning->text);
	darr_free(*known);
}
