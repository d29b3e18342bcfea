// SPDX-License-Identifier: GPL-2.0-or-later
/* A libFuzzer target for the kernel's routes: a header, and then attributes of any content. */
#include <zebra.h>

#include "lib/darr.h"

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/uplink/default.h"

#define HEADER 4
#define LONGEST_INPUT 512

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void put_attributes(struct nlmsghdr *message, const uint8_t *in, const uint8_t *end)
{
	static const uint16_t types[] = { RTA_OIF, RTA_GATEWAY,	 RTA_VIA,
					  RTA_SRC, RTA_PRIORITY, RTA_MULTIPATH };

	while (end - in >= 2) {
		size_t length = MIN((size_t)in[1] % 64, (size_t)(end - in - 2));

		mnl_attr_put(message, types[in[0] % array_size(types)], length, in + 2);
		in += 2 + length;
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint32_t buffer[LONGEST_INPUT] = {};
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer), *exact;
	struct rtmsg *route = mnl_nlmsg_put_extra_header(message, sizeof(*route));
	struct antd_default *hops = NULL;

	if (size < HEADER || size > LONGEST_INPUT)
		return 0;
	*route = (struct rtmsg){ data[0] & 1 ? AF_INET : AF_INET6, .rtm_src_len = data[1],
				 .rtm_protocol = data[2], .rtm_type = RTN_UNICAST };
	put_attributes(message, data + HEADER, data + size);
	if (data[0] & 0x80)
		message->nlmsg_len -= data[3] % mnl_nlmsg_get_payload_len(message);

	/* Of its exact size, so that the sanitizer sees a read past the end. */
	exact = memcpy(malloc(message->nlmsg_len), message, message->nlmsg_len);
	antd_default_parse(exact, 0, &hops);
	for (size_t i = 0; i < darr_len(hops); i++)
		if (hops[i].source.prefixlen > IPV6_MAX_BITLEN ||
		    hops[i].gateway.ipa_type > IPADDR_V6)
			abort();
	darr_free(hops);
	free(exact);
	return 0;
}
