// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starts a destination's numbers again when they have run out, as they do only after a wrong
 * packet. A label may not rise while anyone relies on it, so the router first retracts the trail
 * and waits until its neighbours have heeded that. Those whose own numbers are nearly spent do the
 * same, and the renewal thus spreads exactly as far as the bad number has. (Compare how OSPF
 * flushes an LSA at MaxSequenceNumber: RFC 2328, section 12.1.6.) Rule W1.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

void ant_renewal_begin(struct ant_engine *engine, struct ant_dest *dest)
{
	dest->renewal = ant_notice_give(engine);
	darr_reset(dest->owed);
	ant_advert_spread(engine, dest, true);
	ant_dest_touch(engine, dest);
	engine->events->dest_renewing(engine, dest);
}

/* Rules W1 and W4. */
void ant_renewal_join(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!dest->renewal &&
	    ant_is_nearly_spent(MAX(dest->advert.label.seqno, dest->newest_seqno), ANT_LAST_SEQNO))
		ant_renewal_begin(engine, dest);
}

/* Rule W2. */
void ant_renewal_review(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!dest->renewal || !ant_notice_is_heeded(engine, dest->renewal) || dest->routed ||
	    dest->pending || dest->reinstall)
		return;
	dest->renewal = dest->newest_seqno = 0;
	dest->advert.label = (struct ant_label){};
	ant_each_neighbor (engine, neighbor)
		dest->newest_seqno =
			MAX(dest->newest_seqno, dest->hops[neighbor->slot].advert.label.seqno);
}
