/* What the parts of the ATM model share. Each port is six LPs:
 *
 *   any INPUT -> OUTPUT -> DOWNLINK -> SERVER or CLIENTS -> UPLINK -> INPUT -> any OUTPUT
 *
 * With output queueing nothing leads against these arrows, so what enters a board
 * cannot leave it before it has been all the way round. Bernoulli traffic needs only
 * INPUT and OUTPUT. */
#ifndef ATM_H
#define ATM_H

#include <weft/toolkit/fifo.h>

enum { TICKS_PER_NS = 1000, TICKS_PER_US = 1000000 };
enum { CELL_BITS = 53 * 8, CELL_PAYLOAD = 48, AAL5_TRAILER = 8 };

/* The last ticks of a crossing, which put the cells of one slot in order. */
enum { TURNS = 4096 };

enum role { INPUT, OUTPUT, DOWNLINK, SERVER, CLIENTS, UPLINK, ROLES, SWITCH_ROLES = DOWNLINK };

/* Each is in the order of its option's words. */
enum traffic { IP, BERNOULLI };
enum queueing { AT_OUTPUTS, AT_INPUTS };
enum discard { TAIL, PARTIAL, EARLY };
enum reply_sizes { GEOMETRIC, FIXED };

enum kind {
    CELL_OFFERED,    /* INPUT: the Bernoulli source has a cell */
    CELL_IN,         /* INPUT: a cell has come off the line */
    GRANT,           /* INPUT: the cell at its head has crossed the fabric */
    CELL_SWITCHED,   /* OUTPUT: a cell, or with input queueing the request to send it */
    CELL_OUT,        /* OUTPUT: a cell's last bit has left */
    CELL_RECEIVED,   /* DOWNLINK */
    REQUEST_ARRIVES, /* SERVER */
    REQUEST_DUE,     /* CLIENTS */
    REPLY_ARRIVES,   /* CLIENTS: one packet of a reply */
    MESSAGE_SENT     /* UPLINK: a request or a whole reply */
};

enum flags { IS_REPLY = 1, FIRST_PACKET = 2, LAST_PACKET = 4 };

/* There is one virtual circuit for each pair of ports. */
struct packet {
    weft_time asked; /* when the request left its client */
    uint32_t serial; /* counts the source's packets, from 1 */
    uint16_t source;
    uint16_t target;
};

struct cell {
    struct packet packet;
    int64_t entered; /* the slot at whose start it had come off the line */
    uint16_t index;  /* within its packet */
    uint16_t cells;  /* in its packet */
    uint32_t flags;
};

struct message {
    weft_time asked;
    int64_t bytes;
    uint32_t target;
    uint32_t flags;
};

/* What INPUT and OUTPUT know of their losses. */
struct losses {
    int64_t cells;
    weft_block damaged; /* for each source, the serial of the last packet that lost a cell */
};

struct input {
    weft_fifo queue; /* the cells behind the head */
    struct losses lost;
    int64_t received;
    int64_t forwarded;
    bool head_waits;
};

struct output {
    int64_t free_slot; /* the first that no cell has claimed */
    struct losses lost;
    int64_t received;
    int64_t held;
    int64_t sent;
    int64_t measured;
    int64_t waited; /* slots, by the measured cells */
};

struct downlink {
    weft_block frames; /* for each source, the packet in reassembly */
};

struct server {
    weft_time free_at;
};

struct clients {
    weft_block expected; /* for each server, the serial that would continue its reply */
};

struct uplink {
    int64_t free_slot;
    uint32_t serial;
};

struct results {
    weft_counter cells_in, cells_out, cells_lost, cells_inside, measured, waited;
    weft_counter packets_sent, packets_delivered, lost_in_switch, lost_in_routers;
    weft_counter requests, answered;
    weft_histogram cell_delay, response_time;
    weft_level in_switch;
};

struct atm {
    enum traffic traffic;
    enum queueing queueing;
    enum discard discard;
    enum reply_sizes reply_sizes;
    uint32_t ports, boards;
    uint32_t roles; /* LPs per port */
    double load;
    double request_gap; /* mean ticks between one network's requests */
    int64_t buffer, early_limit, router_buffer;
    int64_t request_bytes, reply_bytes, mtu;
    weft_time slot;
    weft_time crossing; /* from a slot's start until its first cell reaches an output */
    weft_time line_delay, network_delay, service_time;
    weft_time warmup, duration;
    struct results results;
};

static inline weft_id lp_at(const struct atm *atm, uint32_t port, enum role role)
{
    return port * atm->roles + role;
}

static inline uint16_t port_of(const struct atm *atm, weft_id lp)
{
    return (uint16_t)(lp / atm->roles);
}

static inline enum role role_of(const struct atm *atm, weft_id lp)
{
    return (enum role)(lp % atm->roles);
}

/* Another LP of the same port. */
static inline weft_id beside(const weft_lp *lp, enum role role)
{
    return lp_at(lp->shared, port_of(lp->shared, lp->id), role);
}

static inline int64_t aal5_cells(int64_t bytes)
{
    return (bytes + AAL5_TRAILER + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
}

/* It wraps past 0, which stands for no packet. */
static inline uint32_t next_serial(uint32_t serial)
{
    return serial % UINT32_MAX + 1;
}

static inline bool is_measured(const struct atm *atm, weft_time time)
{
    return time >= atm->warmup && time < atm->duration;
}

/* A source's next event, unless that falls after the sources have stopped. */
static inline void wake_source(weft_lp *lp, weft_time delay, enum kind kind)
{
    const struct atm *atm = lp->shared;
    if (delay < atm->duration - lp->now)
        weft_send(lp, lp->id, delay, kind, NULL, 0);
}

/* switch.c */
void input_await_cell(weft_lp *lp);
void input_offer(weft_lp *lp, struct input *input);
void input_receive(weft_lp *lp, struct input *input, const struct cell *cell);
void input_granted(weft_lp *lp, struct input *input);
void output_receive(weft_lp *lp, struct output *output, const struct cell *cell);
void output_sent(weft_lp *lp, struct output *output, const struct cell *cell);

/* network.c */
void uplink_send(weft_lp *lp, struct uplink *uplink, const struct message *message);
void downlink_start(weft_lp *lp, struct downlink *downlink);
void downlink_receive(weft_lp *lp, const struct downlink *downlink, const struct cell *cell);

/* hosts.c */
double mean_reply_cells(const struct atm *atm);
void clients_start(weft_lp *lp, struct clients *clients);
void clients_ask(weft_lp *lp);
void clients_receive(weft_lp *lp, const struct clients *clients, const struct cell *last);
void server_answer(weft_lp *lp, struct server *server, const struct cell *last);

/* results.c */
struct results declare_results(weft_setup *setup, const struct atm *atm);
void count_cells(weft_lp *lp, void *state);
void summarize(weft_summary *summary, const void *shared);

#endif
