// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/printfrr.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/errors.h"

#define QUIET_TIME (10 * ANT_SECOND)

static struct log_ref references[] = {
	{ EC_ANT_SOCKET, "A socket could not be set up",
	  "antd cannot send, receive or measure on an interface, and keeps trying.",
	  "The message names the cause. Check that nothing else uses antd's UDP port." },
	{ EC_ANT_PACKET, "A packet was refused",
	  "A packet was malformed, unauthentic, replayed or not from the link.",
	  "Compare the key chains of the routers on that link." },
	{ EC_ANT_LIMIT, "A limit was reached",
	  "antd refused new state and goes on routing with what it has.",
	  "Find the cause of the growth, or raise the limit." },
	{ EC_ANT_DUPLICATE_ID, "Duplicate router id", "Another router uses this router's id.",
	  "Give each router its own router-id." },
	{ EC_ANT_INSTALL, "Next hops were not installed",
	  "zebra or the kernel refused or lost a nexthop group. antd installs it again.",
	  "If this repeats, read zebra's log." },
	{ EC_ANT_HEALTH, "The system needs attention",
	  "A setting outside antd defeats or slows its routes.", "Do what the message says." },
	{ EC_ANT_RESTART, "Graceful restart failed",
	  "antd could not leave its routes in place, or take them up again.",
	  "The message names the cause." },
	{ .code = END_FERR },
};

void antd_warn_limited(enum antd_error code, const char *format, ...)
{
	static struct {
		ant_time_t quiet_until;
		unsigned int left_out;
	} limiters[EC_ANT_LAST - ANT_FERR_START + 1], *limiter;
	ant_time_t now = antd_now();
	char message[256];
	va_list arguments;

	limiter = &limiters[code - ANT_FERR_START];
	if (now < limiter->quiet_until) {
		limiter->left_out++;
		return;
	}

	va_start(arguments, format);
	vsnprintfrr(message, sizeof(message), format, arguments);
	va_end(arguments);
	if (limiter->left_out)
		zlog_warn("[EC %u] %s (and %u more like it)", code, message, limiter->left_out);
	else
		zlog_warn("[EC %u] %s", code, message);

	limiter->quiet_until = now + QUIET_TIME;
	limiter->left_out = 0;
}

void antd_errors_init(void)
{
	log_ref_add(references);
}
