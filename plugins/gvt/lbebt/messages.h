/* The control messages of LB-EBT: table 1 of the paper. */
#ifndef LBEBT_MESSAGES_H
#define LBEBT_MESSAGES_H

#include <weft/event.h>

enum type { CONTROL, REPORT, NOTIFY, TYPES };

/* An event's tag is the index of the bulk that sent it, modulo this. */
enum { TAGS = 64 };

/* A control message asks for reports up to a bulk; a notice gives that round's GVT. */
struct notice {
    uint64_t type;
    uint64_t bulk;
    weft_time gvt;
};

/* What a worker and all below it knew, each at the end of its bulk with this index. */
struct report {
    uint64_t type;
    uint64_t bulk;
    weft_time lvt;
    weft_time mts; /* the least time sent during the bulk */
    /* Sent less received since the start, by tag. It wraps: only 0 has a meaning. */
    uint32_t transient[TAGS];
};

#endif
