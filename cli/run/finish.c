#include "cli/run/finish.h"

#include "cli/common/json.h"
#include "cli/common/session.h"
#include "cli/common/signals.h"
#include "cli/run/summary.h"

int finish_run(const struct args *args, weft_sim *sim)
{
    weft_status status =
        session_run(sim, &(struct audience){.line = !args->quiet, .warnings = !args->quiet});
    bool failed = status == WEFT_FAILED || status == WEFT_BAD_INPUT;
    json_t *result = session_result(sim);
    /* Of several processes, the first speaks for all. */
    bool speaks = !json_object_get(result, "rank");
    if (speaks && failed)
        fprintf(stderr, "weft: %s\n", weft_error(sim));
    if (speaks && args->json)
        print_json(json_incref(result));
    else if (speaks && !args->quiet && !failed)
        print_summary(result);
    json_decref(result);
    weft_free(sim);
    return exit_status(status);
}
