/* Gives what huff writes to the program that the argument names: gzip or pigz. */
#include <unistd.h>

#include "samples.h"

enum { SKIPPED = 77 };

/* The output of a shell command, which must succeed. It finds the input in the file "$INPUT". */
static byte_array output_of(const char *command, const byte_array *input)
{
    char path[] = "gzip_tools.XXXXXX";
    const int descriptor = mkstemp(path);
    assert_true(descriptor >= 0);
    assert_int_equal(write(descriptor, input->data, input->size), input->size);
    assert_int_equal(close(descriptor), 0);
    assert_int_equal(setenv("INPUT", path, 1), 0);
    FILE *const pipe = popen(command, "r");
    assert_non_null(pipe);
    const byte_array output = read_all(pipe);
    const int result = pclose(pipe);
    unlink(path);
    assert_int_equal(result, 0);
    return output;
}

static void check_with_tool(const byte_array *content, void *context)
{
    (void)context;
    const byte_array file = compressed_as(HUFF_FORMAT_GZIP, 2, content);
    const byte_array output = output_of("$TOOL -t <$INPUT 2>&1 && $TOOL -d <$INPUT 2>&1", &file);
    assert_bytes_equal(&output, content);
    free(output.data);
    free(file.data);
}

static void the_tool_accepts_every_edge_case(void **state)
{
    (void)state;
    visit_edge_cases(check_with_tool, NULL);
}

static void the_tool_accepts_the_corpus(void **state)
{
    (void)state;
    if (visit_corpus(check_with_tool, NULL) == 0) {
        skip_for_want_of("the shared files");
    }
}

typedef struct total_sizes {
    size_t ours;
    size_t pigz;
} total_sizes;

static void add_sizes(const byte_array *content, void *context)
{
    total_sizes *const totals = context;
    const byte_array ours = compressed_as(HUFF_FORMAT_GZIP, 2, content);
    const byte_array theirs = output_of("$TOOL -H <$INPUT", content);
    totals->ours += ours.size;
    totals->pigz += theirs.size;
    free(theirs.data);
    free(ours.data);
}

static void the_size_is_within_a_percent_of_pigz(void **state)
{
    (void)state;
    total_sizes totals = {0};
    if (visit_corpus(add_sizes, &totals) == 0) {
        visit_edge_cases(add_sizes, &totals);
    }
    assert_in_range(totals.ours, 1, totals.pigz + totals.pigz / 100);
}

int main(int argc, char **argv)
{
    if (argc != 2 || setenv("TOOL", argv[1], 1) != 0) {
        return EXIT_FAILURE;
    }
    if (system("command -v $TOOL") != 0) {
        return is_in_ci() ? EXIT_FAILURE : SKIPPED;
    }
    if (strcmp(argv[1], "pigz") != 0) {
        cmocka_set_skip_filter("*pigz");
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tool_accepts_every_edge_case),
        cmocka_unit_test(the_tool_accepts_the_corpus),
        cmocka_unit_test(the_size_is_within_a_percent_of_pigz),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
