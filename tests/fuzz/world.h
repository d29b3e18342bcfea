// SPDX-License-Identifier: GPL-2.0-or-later
/* One engine, and all that it deals with: a host, a kernel and neighbours that may say anything. */
#ifndef FUZZ_WORLD_H
#define FUZZ_WORLD_H

#include "antd/engine/wiring.h"
#include "tests/fuzz/input.h"

#define SELF 3 /* between the peers' ids, since the lowest id breaks ties */
#define LINKS 3
#define PEERS 5
#define FUZZ_KEY "formic acid"

struct peer {
	uint32_t link_id, router_id;
	struct ipaddr address;
	struct ant_frame last_ant; /* from the engine */
	struct ant_frame accepted; /* by the engine */
};

struct kernel_hop {
	uint32_t link_id, router_id;
	struct ant_label lowest; /* that the neighbour has advertised since */
};

struct kernel_route {
	ant_dest_id_t dest;
	struct kernel_hop *hops; /* darr: all that the kernel may have, the newest install last */
	size_t newest;		 /* how many are of that install */
	bool pending, confirmed;
	bool renewing;		/* when last seen */
	bool stale;		/* from before a graceful restart */
	struct ant_label label; /* the engine's, when last seen */
};

struct world {
	struct ant_engine *engine;
	struct ant_config config;
	ant_time_t now;
	uint32_t runs, nonces;
	uint8_t repeats, varied; /* for the next step: how often, and which argument counts up */
	int backup_repeats;
	bool keyed;
	struct ant_keyring keys;
	struct ant_link_reading readings[LINKS + 1];
	struct ant_forwarded forwarded[ANT_FAMILIES];
	struct peer peers[PEERS];
	struct kernel_route *routes; /* darr */
	/* Sees each packet that the engine sends or is given. May be NULL. */
	void (*tap)(const uint8_t *data, size_t length);
};

/* host.c */
void host_start(struct world *world, bool cold);
void host_set_link(struct world *world, uint32_t link_id, struct input *input);
/* Runs the timers that fall due on the way. */
void host_wait(struct world *world, ant_time_t span);

/* kernel.c */
void kernel_install(struct world *world, ant_dest_id_t id, const struct ant_next_hop *hops,
		    size_t count);
void kernel_answer(struct world *world, size_t index, bool success);
bool kernel_has_confirmed(const struct world *world, ant_dest_id_t dest);
void kernel_outlive_engine(struct world *world);
void kernel_flush(struct world *world, bool only_stale);
/* Call after each call into the engine. */
void kernel_check(struct world *world);

/* peer.c */
void peers_init(struct world *world);
struct ant_neighbor *peer_neighbor(const struct world *world, const struct peer *peer);
void peer_join(struct world *world, struct peer *peer, struct input *input);
/* Fills in the header, and appends `tail`, which may overwrite any field. */
void peer_send(struct world *world, struct peer *peer, ant_msg_packet *packet, struct input tail);
void peer_send_update(struct world *world, struct peer *peer, ant_msg_update *update);
void peer_beacon(struct world *world, struct peer *peer, struct input *input);
void peer_replay(struct world *world, struct peer *peer, struct input *input);

/* forge.c */
ant_dest_id_t take_dest(const struct world *world, struct input *input);
struct prefix take_prefix(struct input *input);
struct ant_label take_label(const struct world *world, ant_dest_id_t id, struct input *input);
void forge_hello(struct world *world, struct peer *peer, struct input *input);
void forge_introduction(struct world *world, struct peer *peer, struct input *input);
void forge_adverts(struct world *world, struct peer *peer, struct input *input);
void forge_freeze_ack(struct world *world, struct peer *peer, struct input *input);
void forge_request(struct world *world, struct peer *peer, struct input *input);
void forge_log(struct world *world, struct peer *peer, struct input *input);
void forge_communicators(struct world *world, struct peer *peer, struct input *input);
void forge_anything(struct world *world, struct peer *peer, struct input *input);

/* forge_ant.c */
void forge_ant(struct world *world, struct peer *peer, struct input *input);
void forge_return(struct world *world, struct peer *peer, struct input *input);

/* forge_check.c */
void forge_check(struct world *world, struct peer *peer, struct input *input);
void forge_train(struct world *world, struct peer *peer, struct input *input);
void forge_transit(struct world *world, struct peer *peer, struct input *input);

/* forge_seek.c */
struct prefix take_address(struct input *input);
void forge_seek(struct world *world, struct peer *peer, struct input *input);
void forge_answer(struct world *world, struct peer *peer, struct input *input);

#endif
