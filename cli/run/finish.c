#include "cli/run/finish.h"

#include "cli/common/json.h"
#include "cli/common/session.h"
#include "cli/common/signals.h"
#include "cli/run/summary.h"

#include <unistd.h>

int finish_run(const struct args *args, weft_sim *sim)
{
    if (args->json)
        weft_reserve_descriptor(sim, STDOUT_FILENO, "the result of --json");
    weft_status status =
        session_run(sim, &(struct audience){.line = !args->quiet, .warnings = !args->quiet});
    bool failed = *weft_error(sim);
    json_t *result = session_result(sim);
    /* Of several processes, the first speaks for all. */
    bool speaks = !json_object_get(result, "rank");
    if (speaks && failed)
        fprintf(stderr, "weft: %s\n", weft_error(sim));
    if (speaks && args->json)
        print_json(json_incref(result));
    else if (speaks && !args->quiet && json_object_get(result, "digest"))
        print_summary(result);
    json_decref(result);
    weft_free(sim);
    return exit_status(status);
}
