/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One prefix, which is assigned to one destination after another while routers hear of that in any
 * order, kernels lag and hops change. It restates follow.c and progress.c. Each destination's trail
 * is taken to be free of loops: it may use any link that leads down one fixed order of the routers.
 * Reports only rise, so a router reads its neighbour's in place of an advert. Rules A3 to A7 and
 * A9.
 *
 * models.py writes bounds.pml, in which DEST, ORIGIN and AFTER describe each turn. A turn is also
 * its own place in its origin's log. WITHOUT_X takes one rule out.
 */
#include "bounds.pml"

#define BIT(n) (1 << (n))
#define HAS(set, n) (((set) >> (n)) & 1)
#define MIN(a, b) ((a) < (b) -> (a) : (b))
#define MAX(a, b) ((a) > (b) -> (a) : (b))
#define DESTS 2
#define NONE DESTS
#define LEADS_DOWN(d, r, n) ((d) -> (n) > (r) : (n) < (r))

typedef Router {
	byte claim[DESTS]; /* by origin, the last turn heard of */
	byte turn = 1;
	byte route = DEST(1), kernel = DEST(1);
	byte hops[DESTS], relied_on[DESTS], followed[DESTS]
};

Router router[ROUTERS];
#define ME router[r]
#define LATEST MAX(ME.claim[0], ME.claim[1])

hidden byte i, j, opened, may_keep_route, remaining, loop_free;

inline open_place(r, d) {
	opened = (ME.hops[d] -> TURNS : 0);
#ifndef WITHOUT_WAIT_FOR_HOPS
	for (i : 0 .. ROUTERS - 1) {
		opened = (HAS(ME.hops[d], i) -> MIN(opened, router[i].followed[d]) : opened)
	}
#endif
}

inline follow(r) {
	j = DEST(LATEST);
	open_place(r, j);
	may_keep_route = ME.route != NONE && ME.hops[ME.route % DESTS];
#ifndef WITHOUT_ONE_MOVE
	may_keep_route = may_keep_route && ME.turn >= AFTER(LATEST);
	for (i : 0 .. DESTS - 1) {
		may_keep_route = may_keep_route && (ME.claim[i] <= ME.turn || DEST(ME.claim[i]) == j)
	}
#endif
	if
	:: ME.turn == LATEST && ME.route == j && ME.hops[j]
	:: else ->
		if
		:: opened >= LATEST ->
			ME.relied_on[j] = MAX(ME.relied_on[j], LATEST);
			ME.route = j;
			ME.turn = LATEST
		:: opened < LATEST && ME.turn < LATEST && may_keep_route
		:: else -> ME.route = NONE; ME.turn = LATEST
		fi
	fi
}

inline report(r, d) {
	open_place(r, d);
#ifndef WITHOUT_GAPS
	opened = (ME.turn + 1 < LATEST -> 0 : opened);
#endif
	opened = (ME.turn < LATEST && DEST(LATEST) == d -> opened : TURNS);
	ME.followed[d] = MAX(ME.followed[d], MIN(opened, ME.claim[ASSIGNER(d)]))
}

inline check_loops() {
	remaining = BIT(ROUTERS) - 1;
	for (i : 0 .. ROUTERS * ROUTERS - 1) {
		j = i % ROUTERS;
		opened = (router[j].kernel == NONE -> 0 : router[j].hops[router[j].kernel % DESTS]);
		remaining = (opened & remaining -> remaining : remaining & ~BIT(j))
	}
	loop_free = !remaining;
	assert(loop_free)
}

#ifdef WITHOUT_FLUSH
#define FLUSHED(r) true
#else
#define FLUSHED(r) (router[r].kernel == router[r].route)
#endif
#ifdef WITHOUT_BEHIND_HOPS
#define MAY_ADD(r, n, d) true
#else
#define MAY_ADD(r, n, d) (router[n].followed[d] >= router[r].relied_on[d])
#endif

inline progress_update(r) {
	follow(r);
	if
	:: FLUSHED(r) -> report(r, 0); report(r, 1)
	:: else
	fi
}

#define STEP(r, condition, action) :: d_step { condition -> action; follow(r); check_loops() }
#define HEAR(r, t) \
	STEP(r, t <= TURNS && router[r].claim[ORIGIN(t)] < t, router[r].claim[ORIGIN(t)] = t)
#define ROUTER_STEP(r) \
	HEAR(r, 2) HEAR(r, 3) HEAR(r, 4) \
	STEP(r, true, router[r].kernel = router[r].route) \
	STEP(r, true, progress_update(r))
#define HOP_STEP(r, n, d) \
	STEP(r, LEADS_DOWN(d, r, n) && (HAS(router[r].hops[d], n) || MAY_ADD(r, n, d)), \
	     router[r].hops[d] = router[r].hops[d] ^ BIT(n))
#define PAIR_STEP(r, n) HOP_STEP(r, n, 0) HOP_STEP(r, n, 1)
#define START(r) \
	router[r].claim[ORIGIN(1)] = 1; \
	router[r].relied_on[DEST(1)] = 1; \
	router[r].followed[DEST(1)] = 1;

init {
	d_step { EACH_ROUTER(START) skip };
end:
	do
	EACH_ROUTER(ROUTER_STEP)
	EACH_PAIR(PAIR_STEP)
	od
}
