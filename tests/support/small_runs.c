#include "tests/support/small_runs.h"

const struct small_run small_runs[MODELS] = {
    {"model=phold phold.lps=60 phold.events_per_lp=4", "4", "10"},
    {"model=fpga fpga.side=8 fpga.cycles=12 fpga.outputs=out.txt fpga.vcd=out.vcd", "300", "never"},
    {"model=atm atm.ports=8 atm.duration=800us", "400us", "never"},
    {"model=traffic traffic.width=6 traffic.height=6 traffic.cars=400 traffic.period=3min "
     "traffic.pattern=route traffic.roads_csv=out.csv",
     "150", "never"},
    {"model=dragonfly dragonfly.terminals_per_router=2 dragonfly.routers_per_group=3 "
     "dragonfly.global_links=1 dragonfly.routing=ugal dragonfly.inject_time=1us",
     "700", "never"},
};

const char *const algorithms[ALGORITHMS] = {
    "sync=cmb",
    "sync=ctw",
    "sync=accumulation",
    "sync=timewarp gvt=mattern",
    "sync=timewarp gvt=lbebt",
    "sync=timewarp gvt=bucketed bucketed.throttle=auto",
    "sync=timewarp gvt=blocking",
    "sync=timewarp gvt=fagvt",
};

const weft_value *run_as_reference(const struct small_run *small)
{
    const weft_value *result = run("%s end_time=%s sync=sequential", small->settings, small->end);
    ck_assert_int_gt(integer_at(result, "events.committed"), 1500);
    shell("rm -rf expected; mkdir expected; mv out.* expected");
    return result;
}

void assert_same_output_files(void)
{
    struct outcome outcome =
        shell("mkdir actual; mv out.* actual; diff -r expected actual && rm -r actual");
    ck_assert_msg(outcome.status == 0, "the output differs: %.500s", outcome.out);
}
