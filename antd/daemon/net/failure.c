// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/errors.h"
#include "antd/daemon/net/failure.h"
#include "antd/daemon/net/link.h"

/*
 * Sends must fail for this long to be reported. A full queue or a change of address is over sooner.
 */
#define PERSISTENT ANT_SECOND
/* A failure that has not recurred for this long is forgotten: nothing goes to that address now. */
#define MEMORY (10 * ANT_SECOND)

static const char *remedy(int error)
{
	switch (error) {
	case EPERM:
	case EACCES:
		return "let UDP port 1021 out through the firewall";
	case EDESTADDRREQ:
		return "give the WireGuard peer an endpoint, or have it connect first";
	case ENOKEY:
		return "add the address to a WireGuard peer's allowed IPs";
	case EMSGSIZE:
		return "raise the MTU to 1280";
	case EAGAIN:
	case ENOBUFS:
		return "the queue does not drain, so check the qdisc and the driver";
	default:
		return "check the interface's addresses and its ant-routing neighbor lines";
	}
}

static bool is_current(const struct antd_failure *failure)
{
	return failure->error && antd_now() - failure->last < MEMORY;
}

static bool is_persistent(const struct antd_failure *failure)
{
	return is_current(failure) && failure->last - failure->first >= PERSISTENT;
}

void antd_failure_note(struct antd_interface *link, const struct ipaddr *to, int error)
{
	struct antd_failure *failure = &link->net->failure;
	bool was_persistent = is_persistent(failure);

	if (error && !is_current(failure))
		*failure = (struct antd_failure){ .to = *to, .error = error, .first = antd_now() };
	if (!failure->error || !ipaddr_is_same(&failure->to, to))
		return;
	failure->error = error;
	failure->last = antd_now();
	if (!was_persistent && is_persistent(failure))
		antd_warn_limited(EC_ANT_SOCKET, "%s: cannot send to %pIA: %s", link->ifp->name, to,
				  safe_strerror(error));
}

void antd_failure_warn(const struct antd_interface *link, json_object *warnings)
{
	const struct antd_failure *failure = &link->net->failure;

	if (is_persistent(failure))
		json_array_string_addf(warnings, "Interface %s: every send to %pIA fails (%s): %s",
				       link->ifp->name, &failure->to, safe_strerror(failure->error),
				       remedy(failure->error));
}
