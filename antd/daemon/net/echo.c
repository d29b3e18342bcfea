// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/interface.h"
#include "antd/daemon/net/echo.h"
#include "antd/daemon/net/ping.h"

DEFINE_MTYPE_STATIC(ANTD, ECHO, "Ant routing echo socket");

#define LONGEST_WAIT ANT_SECOND

struct antd_echo {
	struct antd_ping ping; /* opened for the first echo */
	unsigned int unanswered;
	ant_time_t sent;
};

static bool open_socket(const struct antd_instance *instance, struct antd_ping *ping, int family)
{
	if (antd_ping_open(ping, instance->vrf->vrf_id, 0, family) &&
	    antd_socket_set_up_echo(ping->fd, family))
		return true;
	antd_warn_limited(EC_ANT_SOCKET, "Cannot open an ICMP socket: %m");
	antd_ping_close(ping);
	return false;
}

void antd_echo_send(void *arg, uint32_t link_id, const struct ipaddr *to)
{
	const struct antd_instance *instance = arg;
	struct antd_echo *echo = &instance->echoes[IS_IPADDR_V4(to) ? ANT_IPV4 : ANT_IPV6];

	if (!echo->ping.open && !open_socket(instance, &echo->ping, ipaddr_family(to)))
		return;
	echo->sent = antd_now();
	echo->unanswered += antd_ping_send(&echo->ping, link_id, to);
}

/* Returns whether more may be waiting. */
static bool read_answers(struct antd_instance *instance, struct antd_echo *echo)
{
	struct antd_batch batch;

	antd_socket_receive(echo->ping.fd, &batch);
	for (size_t i = 0; i < batch.count; i++) {
		const struct antd_datagram *answer = &batch.datagrams[i];
		ant_time_t sent = antd_ping_sent(answer);

		echo->unanswered -= echo->unanswered > 0;
		if (sent)
			ant_engine_echoed(instance->engine, answer->ifindex, &answer->from, sent,
					  ant_sooner(answer->arrived, antd_now()));
	}
	return batch.count == ANTD_BATCH_SIZE;
}

void antd_echo_poll(struct antd_instance *instance)
{
	ant_each_family (family) {
		struct antd_echo *echo = &instance->echoes[family];

		while (echo->unanswered && read_answers(instance, echo))
			;
		if (antd_now() - echo->sent > LONGEST_WAIT)
			echo->unanswered = 0;
	}
}

void antd_echo_start(struct antd_instance *instance)
{
	instance->echoes = XCALLOC(MTYPE_ECHO, ANT_FAMILIES * sizeof(*instance->echoes));
}

void antd_echo_stop(struct antd_instance *instance)
{
	ant_each_family (family)
		antd_ping_close(&instance->echoes[family].ping);
	XFREE(MTYPE_ECHO, instance->echoes);
}
