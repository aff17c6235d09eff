#include <weft/toolkit/nulls.h>

enum { OFFERS_PER_LOOKAHEAD = 4, STRIDES_WORTH_A_CUT = 2 };

struct null_message {
    uint32_t type;
    uint32_t unused;
    weft_time time;
};

/* No event is executed before the floor, so each channel starts with a promise. */
static weft_ports open_ports(weft_worker *worker, const weft_channel *all, const size_t *first)
{
    weft_ports ports = {all + first[worker->id], NULL, first[worker->id + 1] - first[worker->id]};
    ports.promised = weft_alloc(worker, (ports.count + 1) * sizeof(weft_time));
    for (size_t i = 0; i < ports.count; i++)
        ports.promised[i] = weft_time_add(worker->floor, ports.channels[i].lookahead);
    return ports;
}

weft_nulls weft_nulls_new(weft_worker *worker, const weft_lookahead *lookahead)
{
    return (weft_nulls){
        .core = weft_conservative_new(worker, lookahead),
        .inputs = open_ports(worker, lookahead->inputs, lookahead->first_input),
        .outputs = open_ports(worker, lookahead->outputs, lookahead->first_output),
        .safe = worker->floor,
        .stale = !lookahead->crowded,
    };
}

static void raise_input(weft_nulls *self, size_t input, weft_time time)
{
    weft_time *promised = &self->inputs.promised[input];
    self->stale |= *promised == self->safe;
    *promised = weft_time_max(*promised, time);
}

static size_t input_from(const weft_ports *inputs, uint32_t from)
{
    size_t low = 0;
    for (size_t count = inputs->count; count > 1; count -= count / 2)
        low += inputs->channels[low + count / 2].from <= from ? count / 2 : 0;
    return low;
}

void weft_nulls_marker(void *self, uint32_t from, const void *data, size_t size)
{
    (void)size;
    weft_nulls *nulls = self;
    if (!weft_cut_marker(&nulls->core.cut, data))
        raise_input(nulls, input_from(&nulls->inputs, from),
                    ((const struct null_message *)data)->time);
}

static void take_cut(weft_nulls *self, weft_time value)
{
    if (self->core.lookahead->crowded)
        self->safe = weft_time_add(value, self->core.lookahead->limit.delay);
    for (size_t i = 0; i < self->inputs.count; i++)
        raise_input(self, i, weft_time_add(value, self->inputs.channels[i].lookahead));
}

bool weft_nulls_begin_step(weft_nulls *self)
{
    bool closed = weft_conservative_publish(&self->core);
    if (closed)
        take_cut(self, self->core.cut.value);
    if (self->stale) {
        self->stale = false;
        self->safe = WEFT_NEVER;
        for (size_t i = 0; i < self->inputs.count; i++)
            self->safe = weft_time_min(self->safe, self->inputs.promised[i]);
    }
    return closed;
}

static void send_null(weft_nulls *self, size_t output, weft_time time)
{
    if (time <= self->outputs.promised[output])
        return;
    self->outputs.promised[output] = time;
    struct null_message message = {.type = WEFT_CUT_MARKERS, .time = time};
    weft_mark(self->core.worker, self->outputs.channels[output].to, &message, sizeof message);
    self->core.null_messages++;
}

void weft_nulls_promise(weft_nulls *self, weft_time earliest, weft_time ceiling)
{
    for (size_t i = 0; i < self->outputs.count; i++) {
        weft_time time = weft_time_add(earliest, self->outputs.channels[i].lookahead);
        send_null(self, i, weft_time_min(time, ceiling));
    }
}

static weft_time offer_due(const weft_ports *outputs, size_t output)
{
    weft_time lookahead = outputs->channels[output].lookahead;
    weft_time promised = outputs->promised[output];
    return promised == WEFT_NEVER ? promised
                                  : promised - lookahead + 1 + lookahead / OFFERS_PER_LOOKAHEAD;
}

/* The horizon keeps idle workers from trading null messages far ahead of the rest. */
void weft_nulls_offer(weft_nulls *self, weft_time minimum)
{
    weft_time earliest =
        weft_time_min(weft_time_min(minimum, self->safe), self->core.worker->horizon);
    if (earliest < self->due)
        return;
    self->due = WEFT_NEVER;
    for (size_t i = 0; i < self->outputs.count; i++) {
        if (earliest >= offer_due(&self->outputs, i))
            send_null(self, i, weft_time_add(earliest, self->outputs.channels[i].lookahead));
        self->due = weft_time_min(self->due, offer_due(&self->outputs, i));
    }
}

weft_urgency weft_nulls_urgency(const weft_nulls *self, weft_time minimum, weft_time stride)
{
    bool held = minimum >= self->core.worker->horizon;
    bool far = minimum > self->safe && (minimum - self->safe) / STRIDES_WORTH_A_CUT >= stride;
    return held || far || self->core.lookahead->crowded ? WEFT_STUCK : WEFT_WAITING;
}
