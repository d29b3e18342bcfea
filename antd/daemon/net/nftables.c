// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <nftables/libnftables.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/netlink.h"
#include "antd/daemon/net/nftables.h"

static bool run(const char *commands, char *failure, size_t size)
{
	struct nft_ctx *context = nft_ctx_new(NFT_CTX_DEFAULT);
	bool done;

	nft_ctx_buffer_output(context);
	nft_ctx_buffer_error(context);
	done = !nft_run_cmd_from_buffer(context, commands);
	if (!done) {
		const char *error = nft_ctx_get_error_buffer(context);

		snprintf(failure, size, "nftables says: %.*s", (int)strcspn(error, "\n"), error);
	}
	nft_ctx_free(context);
	return done;
}

bool antd_nftables_run(vrf_id_t vrf_id, const char *commands, char *failure, size_t size)
{
	/* The library would end the process if it could not open its socket. */
	struct mnl_socket *trial = antd_netlink_try(vrf_id, NETLINK_NETFILTER, 0);
	bool done = false;

	if (!trial) {
		snprintfrr(failure, size, "cannot reach nftables: %m");
		return false;
	}
	antd_netlink_close(&trial);
	frr_with_privs (&antd_privs) {
		vrf_switch_to_netns(vrf_id);
		done = run(commands, failure, size);
		vrf_switchback_to_initial();
	}
	return done;
}
