/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Restarts of every kind, in any overlap. Trails are cut down to rules L1 to L3, and since labels
 * only fall within a run, a router reads its neighbour's in place of an advert. Router 0 is the
 * destination. A freeze takes any time to spread. models.py writes bounds.pml; WITHOUT_X takes one
 * rule out. Rules R1, R5, R6 and F1 to F5.
 */
#include "bounds.pml"

#define BIT(n) (1 << (n))
#define HAS(set, n) (((set) >> (n)) & 1)
#define NO_LABEL (2 * ROUTERS)

byte label[ROUTERS] = NO_LABEL;
byte hops[ROUTERS];
byte stale[ROUTERS];  /* neighbours that have restarted, unknown to this router */
byte former[ROUTERS]; /* the hops that a graceful restart saved */
byte quiet, announced, away, resuming, frozen, complete;
byte crashes = CRASHES, stops = STOPS, graces = GRACES;
hidden byte i, j, remaining, loop_free;

#define IS_FROZEN(n) HAS(frozen, n)
#define SHOULD_FREEZE(r) (HAS(announced | resuming, r) || (hops[r] & frozen) != 0)
#define RUNS(r) (r && !HAS(away | quiet, r))

#ifdef WITHOUT_FROZEN_HOPS
#define MAY_ADD(r, n) true
#elif defined(WITHOUT_FORMER_HOPS)
#define MAY_ADD(r, n) (!IS_FROZEN(n) || HAS(resuming, r))
#else
#define MAY_ADD(r, n) (!IS_FROZEN(n) || HAS(former[r], n))
#endif

/* Clearances and the wait cover every router but one that is away. */
#define RUNS_AND_RELIES(a) | (HAS(away, a) -> 0 : hops[a] & stale[a])
#ifdef WITHOUT_CLEARANCE
#define MAY_WAKE(r) true
#else
#define MAY_WAKE(r) (!HAS(0 ALL_ROUTERS(RUNS_AND_RELIES), r))
#endif

#define INCOMPLETE_HOPS(a) | (HAS(complete, a) -> 0 : hops[a])
#define MAY_COMPLETE(r) (HAS(frozen & ~complete, r) && !HAS(0 ALL_ROUTERS(INCOMPLETE_HOPS), r))
#ifdef WITHOUT_FREEZE_ACKS
#define MAY_LEAVE(r) HAS(frozen, r)
#else
#define MAY_LEAVE(r) HAS(complete, r)
#endif

inline end_run(r) {
	for (i : 0 .. ROUTERS - 1) {
		stale[i] = stale[i] | hops[i] & BIT(r)
	}
	hops[r] = 0;
	stale[r] = 0;
	former[r] = 0;
	away = away & ~BIT(r);
	resuming = resuming & ~BIT(r);
	announced = announced & ~BIT(r);
	frozen = frozen & ~BIT(r);
	complete = complete & ~BIT(r)
}

inline crash(r) {
	end_run(r);
	label[r] = NO_LABEL;
	quiet = quiet | BIT(r)
}

inline stop(r) {
	end_run(r);
#ifdef WITHOUT_SAVED_LABELS
	label[r] = NO_LABEL
#endif
}

inline add_hop(r, n) {
	hops[r] = hops[r] | BIT(n);
	label[r] = (label[r] == NO_LABEL -> label[n] + 1 : label[r])
}

inline drop_hop(r, n) {
	hops[r] = hops[r] & ~BIT(n);
	stale[r] = stale[r] & ~BIT(n)
}

inline check_loops() {
	remaining = BIT(ROUTERS) - 1;
	for (i : 0 .. ROUTERS * ROUTERS - 1) {
		j = i % ROUTERS;
		remaining = (hops[j] & remaining -> remaining : remaining & ~BIT(j))
	}
	loop_free = !remaining;
	assert(loop_free)
}

#define STEP(condition, action) :: d_step { condition -> action; check_loops() }
#define ROUTER_STEP(r) \
	STEP(r && crashes, crashes--; crash(r)) \
	STEP(RUNS(r) && stops, stops--; stop(r)) \
	STEP(RUNS(r) && graces && !HAS(announced | resuming, r), \
	     graces--; announced = announced | BIT(r)) \
	STEP(HAS(announced, r) && MAY_LEAVE(r), \
	     announced = announced & ~BIT(r); away = away | BIT(r); former[r] = hops[r]) \
	STEP(MAY_COMPLETE(r), complete = complete | BIT(r)) \
	STEP(HAS(away, r), away = away & ~BIT(r); resuming = resuming | BIT(r)) \
	STEP(HAS(resuming, r) && !stale[r], resuming = resuming & ~BIT(r); former[r] = 0) \
	STEP(HAS(quiet, r) && MAY_WAKE(r), quiet = quiet & ~BIT(r)) \
	STEP(RUNS(r) && SHOULD_FREEZE(r) != HAS(frozen, r), \
	     frozen = frozen ^ BIT(r); complete = complete & ~BIT(r))
#define PAIR_STEP(r, n) \
	STEP(RUNS(r) && !HAS(hops[r], n) && label[n] < label[r] && label[n] < NO_LABEL - 1 && \
	     MAY_ADD(r, n), add_hop(r, n)) \
	STEP(RUNS(r) && HAS(hops[r], n), drop_hop(r, n))

init {
	label[0] = 0;
end:
	do
	EACH_ROUTER(ROUTER_STEP)
	EACH_PAIR(PAIR_STEP)
	od
}
