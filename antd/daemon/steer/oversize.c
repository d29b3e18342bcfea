// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "antd/daemon/net/flow.h"
#include "antd/daemon/net/ping.h"
#include "antd/daemon/steer/oversize.h"

/* So many errors at most are sent in each period, which makes Linux's own 1,000 a second. */
#define BURST 20
#define PERIOD_MS 20

/* The same in ICMP and ICMPv6. */
struct too_big {
	uint8_t type, code;
	uint16_t checksum;
	uint32_t mtu;
	uint8_t quoted[ANTD_BPF_SAMPLE_SIZE];
};

static unsigned int sent; /* in this reading of a ring */

static int on_report(void *arg, void *record, size_t size)
{
	const struct antd_instance *instance = arg;
	const struct antd_bpf_oversize *report = record;
	struct too_big error = { ICMP6_PACKET_TOO_BIG, .mtu = htonl(report->mtu) };
	struct ipaddr to = { .ipa_type = IPADDR_V6 };
	struct antd_flow flow;
	int fd;

	if (sent++ >= BURST || !antd_flow_parse(report->headers, sizeof(report->headers), &flow))
		return 0;
	memcpy(error.quoted, report->headers, sizeof(error.quoted));
	memcpy(&to.ip, &flow.source.u, prefix_blen(&flow.source));
	if (flow.source.family == AF_INET) {
		to.ipa_type = IPADDR_V4;
		error.type = ICMP_DEST_UNREACH;
		error.code = ICMP_FRAG_NEEDED;
	}
	fd = antd_icmp_open(instance->vrf->vrf_id, 0, flow.source.family);
	if (fd >= 0) {
		antd_icmp_send(fd, 0, &to, &error, sizeof(error));
		close(fd);
	}
	return 0;
}

static void on_reports(struct event *event);

static void listen_again(struct antd_instance *instance)
{
	event_add_read(master, on_reports, instance, antd_ring_fd(instance->steer->oversize),
		       &instance->steer->t_oversize);
}

static void on_rested(struct event *event)
{
	listen_again(EVENT_ARG(event));
}

static void on_reports(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	sent = 0;
	antd_ring_read(instance->steer->oversize);
	event_add_timer_msec(master, on_rested, instance, PERIOD_MS, &instance->steer->t_oversize);
}

void antd_oversize_start(struct antd_instance *instance)
{
	instance->steer->oversize =
		antd_ring_open(instance->datapath, "antd_oversize", on_report, instance);
	if (instance->steer->oversize)
		listen_again(instance);
}

void antd_oversize_stop(struct antd_instance *instance)
{
	event_cancel(&instance->steer->t_oversize);
	antd_ring_close(instance->steer->oversize);
}
