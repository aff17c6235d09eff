/* Writes random circuits both as BLIF and as Verilog, and compares Weft with Icarus Verilog. */
#include "tests/plugins/models/fpga/suite.h"

#include <weft/random.h>

/* Nets are n0, n1, ...: inputs, then storage, then LUTs, which read only earlier nets. */
enum { INPUTS = 4, STORED = 14, FIRST_LUT = INPUTS + STORED, NETS = FIRST_LUT + 40, CYCLES = 60 };

struct writer {
    weft_rng rng;
    FILE *blif;
    FILE *verilog;
    bool timed; /* the Verilog has Weft's default delays, and only rising-edge flip-flops */
};

static int below(struct writer *writer, int bound)
{
    return (int)weft_below(&writer->rng, (uint64_t)bound);
}

static void write_lut(struct writer *writer, int net)
{
    int pins[9];
    int count = 1 + below(writer, COUNT(pins));
    fputs(".names", writer->blif);
    for (int i = 0; i < count; i++) {
        pins[i] = below(writer, net);
        fprintf(writer->blif, " n%d", pins[i]);
    }
    fprintf(writer->blif, " n%d\n", net);
    int on_set = below(writer, 2);
    fprintf(writer->verilog, "wire n%d; assign %s n%d = %s(1'b0", net, writer->timed ? "#2" : "",
            net, on_set ? "" : "!");
    for (int rows = 1 + count / 2; rows; rows--) {
        fputs(" | 1'b1", writer->verilog);
        for (int i = 0; i < count; i++) {
            char literal = "01--"[below(writer, i ? 4 : 2)];
            fputc(literal, writer->blif);
            if (literal != '-')
                fprintf(writer->verilog, " & %sw%d", literal == '0' ? "!" : "", pins[i]);
        }
        fprintf(writer->blif, " %d\n", on_set);
    }
    fputs(");\n", writer->verilog);
}

static void write_storage(struct writer *writer, int net)
{
    static const char *const kinds[][2] = {
        {"re clk", "@(posedge clk)"},     {"", "@(posedge clk)"},
        {"fe clk", "@(negedge clk)"},     {"re inverse", "@(negedge clk)"},
        {"re slow", "@(posedge slow)"},   {"fe slow", "@(negedge slow)"},
        {"re gated", "@(posedge gated)"}, {"ah clk", "@* if (clk)"},
        {"al clk", "@* if (!clk)"},
    };
    int kind = net % (writer->timed ? 2 : COUNT(kinds));
    int initial = below(writer, 4);
    /* An open latch reads only inputs and flip-flops, so that it closes no loop. */
    bool level = !strncmp(kinds[kind][1], "@*", 2);
    int data = level ? below(writer, INPUTS + 3) : FIRST_LUT + below(writer, NETS - FIRST_LUT);
    if (net < INPUTS + 3) /* random logic may be constant, and each clock must show */
        data = net - 3;
    fprintf(writer->blif, ".latch n%d n%d %s %d\n", data, net, kinds[kind][0], initial);
    fprintf(writer->verilog, "reg n%d = %d; always %s n%d <= %s w%d;\n", net, initial == 1,
            kinds[kind][1], net, writer->timed ? "#2" : "", data);
}

/* Counts toggles from the start of cycle 0, and a glitch for each second one within a cycle. */
static void write_wire(const struct writer *writer, int net)
{
    fprintf(writer->blif, ".outputs n%d\n", net);
    if (!writer->timed) {
        fprintf(writer->verilog, "wire w%d = n%d;\n", net, net);
        return;
    }
    fprintf(
        writer->verilog,
        "reg w%1$d; integer odd%1$d = -1; initial #1 w%1$d = n%1$d;\n"
        "always @(n%1$d) begin w%1$d <= #8 n%1$d; if (cycle >= 0) begin toggles = toggles + 1;\n"
        "glitches = glitches + (odd%1$d == cycle); odd%1$d = odd%1$d == cycle ? -1 : cycle;\n"
        "end end\n",
        net);
}

static void write_bench(const struct writer *writer)
{
    /* The slow clock is divided by 3. With one phase, inputs change with the rising edge. */
    fprintf(writer->verilog,
            "initial begin $readmemb(\"v.txt\", vectors); #1000\n"
            "for (cycle = 0; cycle < %d; cycle = cycle + 1) begin\n"
            "  #2 {n0, n1, n2, n3} = vectors[cycle];\n"
            "  #1000 $display(\"%%b\", {w0",
            CYCLES);
    for (int net = 1; net < NETS; net++)
        fprintf(writer->verilog, ", w%d", net);
    fputs(writer->timed ? "}); clk = 1; clk <= #1 0;\n"
                        : "}); clk = 1; if (cycle % 3 == 2) slow = 1;\n"
                          "  #1000 clk = 0; if (cycle % 3 == 0) slow = 0;\n",
          writer->verilog);
    fputs("end #1000 $fdisplay(32'h80000002, \"%0d %0d\", toggles, glitches); end\nendmodule\n",
          writer->verilog);
}

static void write_circuit(uint64_t seed, bool timed)
{
    struct writer writer = {weft_rng_seeded(seed, 0), fopen("c.blif", "w"), fopen("c.v", "w"),
                            timed};
    fputs(".model random\n.inputs n0 n1 clk n2 slow n3\n", writer.blif);
    if (!timed)
        fputs(".names clk inverse\n0 1\n.names clk n0 gated\n11 1\n", writer.blif);
    fprintf(writer.verilog,
            "module random; reg clk = 0, slow = 0, n0 = 0, n1 = 0, n2 = 0, n3 = 0;\n"
            "wire gated = clk & n0; reg [0:3] vectors [0:%d];\n"
            "integer cycle = -1, toggles = 0, glitches = 0;\n",
            CYCLES - 1);
    for (int net = 0; net < NETS; net++) {
        if (net >= FIRST_LUT)
            write_lut(&writer, net);
        else if (net >= INPUTS)
            write_storage(&writer, net);
        write_wire(&writer, net);
    }
    write_bench(&writer);
    fputs(".end\n", writer.blif);
    fclose(writer.blif);
    fclose(writer.verilog);

    FILE *vectors = fopen("v.txt", "w");
    for (int i = 1; i <= CYCLES * INPUTS; i++)
        fprintf(vectors, i % INPUTS ? "%d" : "%d\n", below(&writer, 2));
    fclose(vectors);
}

static struct outcome icarus(void)
{
    struct outcome outcome = shell("iverilog -o c.vvp c.v && vvp -n c.vvp");
    ck_assert_msg(outcome.status == 0, "Icarus Verilog (Debian: iverilog) failed: %s", outcome.err);
    return outcome;
}

START_TEST(every_kind_of_storage_matches_icarus_cycle_for_cycle)
{
    write_circuit((uint64_t)_i, false);
    const char *expected = icarus().out;
    ck_assert_int_eq(integer_at(run(FILES " fpga.clocks=slow/3"), "model.timing_violations"), 0);
    ck_assert(!strcmp(read_file("o.txt"), expected));
    run(FILES " fpga.clocks=slow/2");
    ck_assert(strcmp(read_file("o.txt"), expected) != 0);
}
END_TEST

START_TEST(toggles_and_glitches_match_icarus)
{
    write_circuit((uint64_t)_i, true);
    struct outcome expected = icarus();
    const weft_value *result = run(FILES " fpga.clocks=slow");
    ck_assert(!strcmp(read_file("o.txt"), expected.out));
    ck_assert_int_gt(integer_at(result, "model.glitches"), 0);
    ck_assert_str_eq(text("%d %d\n", (int)integer_at(result, "model.toggles"),
                          (int)integer_at(result, "model.glitches")),
                     expected.err);
}
END_TEST

START_TEST(speculation_gives_a_netlist_the_same_answer_and_files)
{
    write_circuit((uint64_t)_i, false);
    const char *settings = text(FILES " fpga.clocks=slow/3 fpga.vcd=w.vcd fpga.clock_period=%s",
                                _i % 2 ? "auto" : "37");
    const weft_value *expected = run("%s", settings);
    const char *files = text("%s%s", read_file("o.txt"), read_file("w.vcd"));
    assert_same_answer(
        expected, run("%s sync=timewarp workers=%d schedule.seed=%d", settings, _i + 1, _i + 1));
    ck_assert(!strcmp(text("%s%s", read_file("o.txt"), read_file("w.vcd")), files));
}
END_TEST

void add_icarus_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kind_of_storage_matches_icarus_cycle_for_cycle, 0, 4);
    tcase_add_loop_test(tests, toggles_and_glitches_match_icarus, 0, 3);
    tcase_add_loop_test(tests, speculation_gives_a_netlist_the_same_answer_and_files, 0, 4);
}
