/* What the netlist and vector readers accept, and what they refuse. */
#include "tests/plugins/models/fpga/suite.h"

#define HEAD ".model m\n.inputs a b\n.outputs y\n"
#define AND HEAD ".names a b y\n11 1\n.end\n"
#define BUFFER ".model s\n.inputs i\n.outputs o\n.names i o\n1 1\n.end\n"

static const char all_pairs[] = "00\n01\n10\n11\n";

/* A netlist, and its output for all_pairs. */
static const char *const accepted[][2] = {
    {AND, "0001"},
    {HEAD ".names a b y\n1- 0\n-1 0\n.end", "1000"},
    {HEAD ".names y\n.end", "0000"},
    {HEAD ".names y\n 1\n.end", "1111"},
    {HEAD ".names y\n0\n.end", "0000"},
    {HEAD ".names a b y\n.end", "0000"},
    {HEAD ".names a a y\n10 1\n.end", "0000"},
    {HEAD ".names a \\\n b y # note \\\n1\\\n0 1\n.end", "0010"},
    {HEAD ".names $0\\q[1]:=~é y\n0 1\n.names b $0\\q[1]:=~é\n1 1\n.end", "1010"},
    {HEAD ".area 1\n.input_arrival a 0,5 1\n.conn a y\n.cname c\n.exdc\n.names b y\n1 1\n.end",
     "0011"},
    {".inputs a\n.inputs b\n.outputs b\n.end", "0101"},
    {"\xef\xbb\xbf.model m\r\n.inputs\ta \\ \r\nb \r\n.outputs a\r\n.end", "0011"},
    {HEAD ".subckt s o=t i=b\n.subckt s i=t o=y\n.end\n" BUFFER ".model box\n.blackbox\n.end",
     "0101"},
    {HEAD ".latch b y\n.end", "0010"},
    {HEAD ".latch b y 1\n.end", "1010"},
    {HEAD ".latch b y 2\n.end", "0010"},
    {HEAD ".latch b y re NIL 3\n.end", "0010"},
    {HEAD ".latch b y as NIL 1\n.end", "1010"},
    {HEAD ".clock c\n.latch b y re c\n.end", "0010"},
    {".inputs c a d b\n.clock d\n.outputs y\n.latch b t re c 1\n.latch t y re d\n.end", "0101"},
    {".inputs a c b\n.outputs y\n.subckt s i=c o=k\n.latch b y re k\n.end\n" BUFFER, "0010"},
    {HEAD
     ".subckt f d=b q=y\n.end\n.model f\n.inputs d\n.outputs q\n.clock c\n.latch d q re c\n.end",
     "0010"},
};

START_TEST(every_form_of_blif_gives_its_truth_table)
{
    simulate(accepted[_i][0], all_pairs, "");
    const char *bits = accepted[_i][1];
    ck_assert_str_eq(read_file("o.txt"),
                     text("%c\n%c\n%c\n%c\n", bits[0], bits[1], bits[2], bits[3]));
}
END_TEST

/* A netlist, and its refusal. */
static const char *const refused[][2] = {
    {"", "c.blif:1: the file holds no model"},
    {"module top;\n", "c.blif:1: expected a BLIF directive"},
    {HEAD ".names a b y\n11 1\n", "c.blif:5: the file is cut off"},
    {HEAD ".names a b y\n1", "c.blif:5: the row \"1\" is cut off"},
    {HEAD ".names a \\", "c.blif:4: the file is cut off"},
    {HEAD ".exdc\n", "c.blif:4: the file is cut off"},
    {HEAD ".names a y\n.latch b y\n.end",
     "c.blif:5: the net \"y\" has two drivers; the other is on line 4"},
    {HEAD ".names b a\n.end", "c.blif:4: the net \"a\" has two drivers"},
    {HEAD ".inputs a\n.end", "c.blif:4: the net \"a\" has two drivers"},
    {HEAD ".subckt s i=a o=y\n.names y\n.end\n" BUFFER, "c.blif:5: the net \"y\" has two drivers"},
    {HEAD ".names t y\n.names a t t\n.end", "c.blif:5: the net \"t\" is on a combinational loop"},
    {HEAD ".subckt s i=y o=y\n.end\n" BUFFER, "c.blif:9: the net \"y\" is on a combinational loop"},
    {HEAD ".subckt ram\n.end\n.model ram\n.blackbox\n.end", "c.blif:4: \"ram\" is a black box"},
    {HEAD ".subckt $_DFF_P_ D=a\n.end", "c.blif:4: \"$_DFF_P_\" is a black box"},
    {".model ram\n.blackbox\n.end", "c.blif:1: the first model, \"ram\", is a black box"},
    {HEAD ".subckt m\n.end", "c.blif:4: the model \"m\" contains itself"},
    {HEAD ".subckt s x=a\n.end\n" BUFFER, "c.blif:4: the model \"s\" has no port \"x\""},
    {HEAD ".subckt s i=a i=b\n.end\n" BUFFER, "c.blif:4: the port \"i\" is connected twice"},
    {HEAD ".subckt s a\n.end", "c.blif:4: expected PORT=NET"},
    {HEAD ".subckt\n.end", "c.blif:4: this .subckt names no model"},
    {HEAD ".names\n.end", "c.blif:4: this line names no net"},
    {HEAD ".conn y\n.end", "c.blif:4: a connection names two nets"},
    {HEAD ".names a b y\n111 1\n.end", "c.blif:5: this row has 3 inputs, and its .names has 2"},
    {HEAD ".names a b y\n1x 1\n.end", "c.blif:5: a cover's row holds only 0, 1 and -"},
    {HEAD ".names a b y\n11 -\n.end", "c.blif:5: a row's output is 0 or 1"},
    {HEAD ".names a b y\n11 1\n00 0\n.end", "c.blif:6: a cover lists rows that give 1 or"},
    {HEAD ".latch a\n.end", "c.blif:4: expected .latch INPUT OUTPUT"},
    {HEAD ".latch a y up b\n.end", "c.blif:4: a latch's type is"},
    {HEAD ".latch a y 4\n.end", "c.blif:4: a latch's initial value is"},
    {HEAD ".gate nand2 A=a\n.end", "c.blif:4: .gate is not supported"},
    {HEAD ".Names y\n.end", "c.blif:4: unknown directive \".Names\"; directives are in lower case"},
    {AND ".names z\n", "c.blif:7: .names comes after .end"},
    {AND AND, "c.blif:7: the model \"m\" is defined on line 1 too"},
};

START_TEST(a_bad_netlist_is_refused_with_its_line)
{
    write_file("c.blif", refused[_i][0]);
    write_file("v.txt", all_pairs);
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), refused[_i][1]);
}
END_TEST

static const char *const bad_vectors[][2] = {
    {"01\n011\n", "v.txt:2: this vector has 3 bits, and the circuit has 2 inputs besides clocks"},
    {"01\n\n1", "v.txt:3: this vector has 1 bit,"},
    {"0x\n", "v.txt:1: a vector holds only 0 and 1"},
    {"# nothing\n", "v.txt:1: the file holds no vector"},
};

START_TEST(bad_vectors_are_refused_with_their_line)
{
    write_file("c.blif", AND);
    write_file("v.txt", bad_vectors[_i][0]);
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), bad_vectors[_i][1]);
}
END_TEST

START_TEST(vectors_may_have_blanks_and_comments_and_outrank_cycles)
{
    simulate(AND, "# a b\r\n1 1 # both\r\n\r\n\t1_0 ", "fpga.cycles=9");
    ck_assert_str_eq(read_file("o.txt"), "1\n0\n");
}
END_TEST

START_TEST(a_circuit_without_inputs_runs_a_cycle_for_each_empty_line)
{
    simulate(".outputs q\n.names q d\n0 1\n.latch d q\n.end", "\n\n\n", "");
    ck_assert_str_eq(read_file("o.txt"), "0\n1\n0\n");
}
END_TEST

START_TEST(undriven_nets_are_0_with_one_warning)
{
    write_file("c.blif", HEAD ".outputs w\n.names u v u y\n000 1\n.end");
    write_file("v.txt", "11\n");
    struct outcome outcome = shell("weft run %s/etc/fpga.cfg --set fpga.netlist=c.blif --set "
                                   "fpga.vectors=v.txt --set fpga.outputs=o.txt",
                                   source_dir);
    assert_contains(outcome.err, "c.blif:5: the net \"u\" and 2 more are undriven");
    ck_assert_ptr_null(strstr(strstr(outcome.err, "are undriven") + 12, "undriven"));
    ck_assert_str_eq(read_file("o.txt"), "10\n");
}
END_TEST

/* A product of `width` inputs, but for the last, which must be low. */
static void write_wide_cover(int width, char output)
{
    FILE *blif = fopen("c.blif", "w");
    fputs(HEAD ".names", blif);
    for (int pin = 1; pin < width; pin++)
        fputs(" a", blif);
    fputs(" b y\n", blif);
    for (int pin = 1; pin < width; pin++)
        fputc('1', blif);
    fprintf(blif, "0 %c\n.end\n", output);
    fclose(blif);
    write_file("v.txt", all_pairs);
}

static const int widths[] = {6, 7, 64, 65, 16384};

START_TEST(a_cover_may_be_as_wide_as_the_limit)
{
    write_wide_cover(widths[_i], "01"[_i % 2]);
    run(FILES);
    ck_assert_str_eq(read_file("o.txt"), _i % 2 ? "0\n0\n1\n0\n" : "1\n1\n0\n1\n");
}
END_TEST

/* Each model holds `copies` of the next in a row, and the last one is a buffer. */
static void write_nest(int depth, int copies)
{
    FILE *blif = fopen("c.blif", "w");
    for (int level = 0; level < depth; level++) {
        fprintf(blif, ".model m%d\n.inputs n0\n.outputs o\n.conn n%d o\n", level, copies);
        for (int i = 0; i < copies; i++)
            fprintf(blif, ".subckt m%d n0=n%d o=n%d\n", level + 1, i, i + 1);
        fputs(".end\n", blif);
    }
    fprintf(blif, ".model m%d\n.inputs n0\n.outputs o\n.conn n0 o\n.end\n", depth);
    fclose(blif);
    write_file("v.txt", "1\n0\n");
}

START_TEST(what_is_past_a_limit_is_refused)
{
    write_wide_cover(16385, '1');
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), "c.blif:4: a cover has at most 16384 inputs");
    write_nest(1001, 1);
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), "subcircuits nest more than 1000 deep");
    write_nest(80, 2);
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), "expands to more than 200000000");
}
END_TEST

START_TEST(deep_nests_and_long_chains_run)
{
    write_nest(_i ? 1000 : 1, _i ? 1 : 20000);
    ck_assert_int_eq(integer_at(run(FILES), "model.luts"), _i ? 1001 : 20001);
    ck_assert_str_eq(read_file("o.txt"), "1\n0\n");
}
END_TEST

enum { BITS = 4 };

/* Adds up the partial products of x * x, row by row, with full adders. */
static void write_squarer(void)
{
    FILE *blif = fopen("c.blif", "w");
    fputs(".model squarer\n.inputs x0 x1 x2 x3\n.names zero\n", blif);
    for (int bit = 0; bit < 2 * BITS; bit++)
        fprintf(blif, ".outputs s%d_%d\n.names s0_%d\n", BITS, bit, bit);
    for (int row = 0; row < BITS; row++) {
        fprintf(blif, ".names c%d_0\n", row);
        for (int bit = 0; bit < 2 * BITS; bit++) {
            const char *other = bit >= row && bit - row < BITS ? text("x%d", bit - row) : "zero";
            fprintf(blif, ".names x%d %s p%d_%d\n11 1\n", row, other, row, bit);
            fprintf(blif, ".subckt add a=p%d_%d b=s%d_%d in=c%d_%d sum=s%d_%d out=c%d_%d\n", row,
                    bit, row, bit, row, bit, row + 1, bit, row, bit + 1);
        }
    }
    fputs(".end\n.model add\n.inputs a b in\n.outputs sum out\n"
          ".names a b in sum\n100 1\n010 1\n001 1\n111 1\n"
          ".names a b in out\n00- 0\n0-0 0\n-00 0\n.end\n",
          blif);
    fclose(blif);
}

static const char *binary(int value, int bits)
{
    return bits ? text("%d%s", value & 1, binary(value >> 1, bits - 1)) : "\n";
}

START_TEST(a_squarer_made_of_adders_squares)
{
    const char *vectors = "";
    const char *squares = "";
    for (int x = 0; x < 1 << BITS; x++) {
        vectors = text("%s%s", vectors, binary(x, BITS));
        squares = text("%s%s", squares, binary(x * x, 2 * BITS));
    }
    write_squarer();
    write_file("v.txt", vectors);
    ck_assert_int_eq(integer_at(run(FILES), "model.timing_violations"), 0);
    ck_assert_str_eq(read_file("o.txt"), squares);
    ck_assert_int_gt(integer_at(run(FILES " fpga.clock_period=40"), "model.timing_violations"), 0);
    ck_assert_str_ne(read_file("o.txt"), squares);
}
END_TEST

void add_blif_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_form_of_blif_gives_its_truth_table, 0, COUNT(accepted));
    tcase_add_loop_test(tests, a_bad_netlist_is_refused_with_its_line, 0, COUNT(refused));
    tcase_add_loop_test(tests, bad_vectors_are_refused_with_their_line, 0, COUNT(bad_vectors));
    tcase_add_test(tests, vectors_may_have_blanks_and_comments_and_outrank_cycles);
    tcase_add_test(tests, a_circuit_without_inputs_runs_a_cycle_for_each_empty_line);
    tcase_add_test(tests, undriven_nets_are_0_with_one_warning);
    tcase_add_loop_test(tests, a_cover_may_be_as_wide_as_the_limit, 0, COUNT(widths));
    tcase_add_test(tests, what_is_past_a_limit_is_refused);
    tcase_add_loop_test(tests, deep_nests_and_long_chains_run, 0, 2);
    tcase_add_test(tests, a_squarer_made_of_adders_squares);
}
