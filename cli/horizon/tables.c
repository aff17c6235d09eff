#include "cli/horizon/tables.h"

#include "cli/common/fields.h"
#include "cli/horizon/fit.h"

const struct column growth_columns[] = {
    {"q", "q", AS_FIXED},
    {"B", "rollbacks", AS_FACTOR},
    {"F", "forward", AS_NUMBER},
    {"speed of mean", "mean_speed", AS_FIXED},
    {"error", "mean_speed_error", AS_FIXED},
    {"speed of min", "min_speed", AS_FIXED},
    {"error", "min_speed_error", AS_FIXED},
    {"minima", "minima_density", AS_FIXED},
    {"width", "width", AS_FACTOR},
    {"growth", "width_exponent", AS_FACTOR},
    {0},
};

const struct column fit_columns[] = {
    {"model", "model", AS_TEXT},
    {"speed of", "of", AS_TEXT},
    {"u0", "fit.u0", AS_FIXED},
    {"q_c", "fit.q_c", AS_FIXED},
    {"exponent", "fit.exponent", AS_FACTOR},
    {"residual", "fit.residual", AS_FIXED},
    {0},
};

static void add_fit(json_t *rows, const char *model, const char *of, json_t *fit)
{
    if (json_is_object(fit))
        json_array_append_new(rows,
                              json_pack("{s:s, s:s, s:O}", "model", model, "of", of, "fit", fit));
}

json_t *fit_rows(const json_t *study)
{
    json_t *rows = json_array();
    const json_t *models = json_at(study, "models");
    for (size_t i = 0; i < json_array_size(models); i++) {
        const json_t *model = json_array_get(models, i);
        add_fit(rows, json_text_at(model, "name"), "mean", json_at(model, "fit.mean_speed"));
        add_fit(rows, json_text_at(model, "name"), "min", json_at(model, "fit.min_speed"));
    }
    json_t *published = json_pack("{s:f, s:f, s:f}", "u0", papers_law.u0, "q_c", papers_law.q_c,
                                  "exponent", papers_law.exponent);
    if (json_array_size(rows))
        add_fit(rows, "Ziganurova et al.", "both", published);
    json_decref(published);
    return rows;
}

void print_horizon(const json_t *study)
{
    printf("A ring of %.0f sites for %.0f steps; runs at each point: %.0f\n",
           json_number_at(study, "config.sites"), json_number_at(study, "config.steps"),
           json_number_at(study, "config.repeat"));
    const json_t *measured = json_at(study, "models");
    for (size_t i = 0; i < json_array_size(measured); i++) {
        const json_t *model = json_array_get(measured, i);
        printf("\n%s: %s\n", json_text_at(model, "name"), json_text_at(model, "summary"));
        print_table(growth_columns, json_at(model, "points"));
        if (json_number_at(model, "collapse") >= 0)
            printf("Divided by F, the speeds of one q differ by at most %.4f.\n",
                   json_number_at(model, "collapse"));
    }
    json_t *fits = fit_rows(study);
    if (json_array_size(fits))
        puts("\nFits of speed / F = u0 (q - q_c)^exponent");
    print_table(fit_columns, fits);
    json_decref(fits);
}
