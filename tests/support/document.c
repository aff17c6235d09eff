#include "tests/support/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

json_t *at(const json_t *json, const char *path, ...)
{
    char whole[256];
    va_list values;
    va_start(values, path);
    vsnprintf(whole, sizeof whole, path, values);
    va_end(values);
    json_t *found = NULL;
    for (char *rest = text("%s", whole), *step; (step = strsep(&rest, "/")); json = found) {
        found = json_is_array(json) ? json_array_get(json, strtoul(step, NULL, 10))
                                    : json_object_get(json, step);
        ck_assert_msg(found, "nothing at %s", whole);
    }
    return found;
}

struct outcome expect(int status, struct outcome outcome)
{
    ck_assert_msg(outcome.status == status, "exit status %d, not %d: %.1500s", outcome.status,
                  status, outcome.err);
    return outcome;
}
